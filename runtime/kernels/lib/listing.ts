// How a method hands over features one by one: a personal part's columns, and those for `top`.

import { idsOf, nonZerosOf, valuesOf } from "./call";
import { seek } from "./columns";

/** A feature in memory is a u32 id and then an f64. */
export const FEATURE_BYTES = 12;

export function writeFeature(at: usize, id: u32, value: f64): void {
  store<u32>(at, id);
  store<f64>(at, value, 4);
}

/** Offers a feature to `kilolearn_top`. */
export declare function rankFeature(id: u32, weight: f64): void;

/** The address of the value that the call's one example has for an id, or 0. */
export function valueAt(id: u32): usize {
  const place = seek(idsOf(0), nonZerosOf(0), 4, id);
  const isListed = place < u32(nonZerosOf(0)) && load<u32>(idsOf(0) + 4 * place) === id;
  return isListed ? valuesOf(0) + 4 * place : 0;
}
