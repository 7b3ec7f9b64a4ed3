// Mirrors src/learners/sofs/layout.ts. The positions are those of runtime/methods/sofs.ts.

import { outputs, partAt, partLength, seed, setting } from "../lib/call";
import { salt } from "../lib/hash";
import { openTable } from "../lib/id-table";

export const UPDATES = 0;
export const EVIDENCE = 3;
export const RANKS = 4;
export const ORDER = 8;
const SKETCH = 9;
const EXACT = 10;

const DIMENSION = 0;
export const AGGRESSIVENESS = 1;
export const VARIANT = 2;
export const INTERCEPT = 3;

export let shares: usize = 0;
export let weights: usize = 0;
export let evidence: usize = 0;
export let others: usize = 0;
export let otherCells: i32 = 0;
export let sketched: bool = false;
export let sketchSalt: u32 = 0;
export let rowBytes: usize = 0;
let exactRows: u32 = 0;

export function openModel(): void {
  shares = partAt(1);
  weights = partAt(2);
  evidence = partAt(EVIDENCE);
  openTable(5);
  sketched = partLength(SKETCH) > 0;
  others = partAt(sketched ? SKETCH : EXACT);
  otherCells = partLength(sketched ? SKETCH : EXACT);
  sketchSalt = salt(seed(), 0);
  rowBytes = outputs() << 2;
  exactRows = sketched ? 0 : u32(setting(DIMENSION)) + 1;
}

/** The address of an id's evidence in the exact form. */
export function rowOf(id: u32): usize {
  return others + usize(id < exactRows ? id : id % exactRows) * rowBytes;
}

/** `cell` is the offset of a class's cell in a row. */
export function shareAt(cell: usize): f64 {
  return load<f64>(shares + (cell << 1));
}

export function read(address: usize): f64 {
  return f64(load<f32>(address));
}

export function write(address: usize, value: f64): void {
  store<f32>(address, f32(abs(value) > 3e38 ? copysign(3e38, value) : value));
}
