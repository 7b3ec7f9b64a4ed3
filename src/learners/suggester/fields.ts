import type { BitColumn } from "../../structures/bit-tables.js";
import { clamp, saturate } from "../../structures/math.js";
import { CENTRE_OFFSET, SPREAD_OFFSET, type Tables, WEIGHT_MAX } from "./layout.js";

/** A field's weight is kept in 16 bits, as this many steps for each unit above `-WEIGHT_MAX`. */
const WEIGHT_STEPS = 32768 / WEIGHT_MAX;
const FIRST_SHARE = 0.6;
const FIRST_LIFT = 0.2;
const FIRST_LATEST = 0.05;
/** A scale moves this part of the way to each number. */
const SCALE_RATE = 1 / 32;
/** An outlier moves a scale no more than a number this many spreads from the centre. */
const DISTANCE_MAX = 8;

export function weightOf({ fields }: Tables, field: number, term: BitColumn): number {
  return fields.get(field, term) / WEIGHT_STEPS - WEIGHT_MAX;
}

/** `draw`, from 0 to 1, rounds it up or down so that small steps add up. */
export function setWeight(
  { fields }: Tables,
  field: number,
  term: BitColumn,
  weight: number,
  draw: number,
): void {
  const steps = Math.floor((weight + WEIGHT_MAX) * WEIGHT_STEPS + draw);
  fields.set(field, term, clamp(steps, 0, term.max));
}

/** How much a field's cells have proved to be worth. */
export function usefulnessOf(tables: Tables, field: number): number {
  const { share, lift } = tables.fields.columns;
  return Math.max(0, weightOf(tables, field, share) / 2 + weightOf(tables, field, lift));
}

/** There must be room. */
export function addField(tables: Tables, tag: number): void {
  const { fields } = tables;
  const { share, lift, latest, same } = fields.columns;
  const field = fields.search(fields.columns.tag, tag);
  fields.insert(field);
  fields.set(field, fields.columns.tag, tag);
  setWeight(tables, field, share, FIRST_SHARE, 0);
  setWeight(tables, field, lift, FIRST_LIFT, 0);
  setWeight(tables, field, latest, FIRST_LATEST, 0);
  setWeight(tables, field, same, 0, 0);
}

/** Its cells stay until they have faded. */
export function removeField({ fields, scales }: Tables, field: number): void {
  const scale = scales.find(scales.columns.tag, fields.get(field, fields.columns.tag));
  if (scale >= 0) scales.remove(scale);
  fields.remove(field);
}

/** There must be room. */
export function addScale({ pool, scales }: Tables, tag: number, centre: number): void {
  const scale = scales.search(scales.columns.tag, tag);
  scales.insert(scale);
  scales.set(scale, scales.columns.tag, tag);
  pool.view.setFloat32(scales.at(scale) + CENTRE_OFFSET, centre, true);
}

export function centreOf({ pool, scales }: Tables, scale: number): number {
  return pool.view.getFloat32(scales.at(scale) + CENTRE_OFFSET, true);
}

/** The usual distance of a field's numbers from their centre. 0 until they have varied. */
export function spreadOf({ pool, scales }: Tables, scale: number): number {
  return pool.view.getFloat32(scales.at(scale) + SPREAD_OFFSET, true);
}

export function trackScale(tables: Tables, scale: number, value: number, examples: number): void {
  const centre = centreOf(tables, scale);
  const spread = spreadOf(tables, scale) || Math.abs(value - centre);
  const step = clamp(value - centre, -DISTANCE_MAX * spread, DISTANCE_MAX * spread);
  const rate = Math.max(SCALE_RATE, 1 / (examples + 1));
  const { view } = tables.pool;
  const at = tables.scales.at(scale);
  view.setFloat32(at + CENTRE_OFFSET, saturate(centre + rate * step), true);
  view.setFloat32(at + SPREAD_OFFSET, saturate(spread + rate * (Math.abs(step) - spread)), true);
}
