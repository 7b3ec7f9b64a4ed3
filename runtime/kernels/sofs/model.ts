// Mirrors src/learners/sofs/layout.ts.

import { PARTS, SETTINGS } from "../../specs/sofs";
import { outputs, partAt, partLength, seed, setting } from "../lib/call";
import { salt } from "../lib/hash";
import { openHeap } from "../lib/heap";
import { openTable } from "../lib/id-table";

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
  shares = partAt(PARTS.shares);
  weights = partAt(PARTS.weights);
  evidence = partAt(PARTS.evidence);
  openTable(PARTS.selectedSize, PARTS.selectedIds, PARTS.selectedIndex, 0, 1);
  openHeap(PARTS.ranks, PARTS.selectedOrder, 0);
  sketched = partLength(PARTS.sketch) > 0;
  others = partAt(sketched ? PARTS.sketch : PARTS.exact);
  otherCells = partLength(sketched ? PARTS.sketch : PARTS.exact);
  sketchSalt = salt(seed(), 0);
  rowBytes = outputs() << 2;
  exactRows = sketched ? 0 : u32(setting(SETTINGS.dimension)) + 1;
}

/** The address of an id's evidence in the exact form. */
export function rowOf(id: u32): usize {
  return others + usize(id < exactRows ? id : id % exactRows) * rowBytes;
}

/** `cell` is the offset of a class's cell in a row. */
export function shareAt(cell: usize): f64 {
  return load<f64>(shares + (cell << 1));
}
