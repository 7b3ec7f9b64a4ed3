import { type LayoutRequest, type Part, part } from "../../memory/layout.js";
import { bytesOf, largestThatFits } from "../../memory/sizing.js";
import type { Store } from "../../memory/store.js";
import { CountSketch } from "../../structures/count-sketch.js";
import { IdTable, idTableParts } from "../../structures/id-table.js";
import { SlotHeap, slotHeapParts } from "../../structures/slot-heap.js";

export const UNIFORM = 1;
/** The most of a budget that the selected features take beside a sketch, or the exact evidence. */
const LARGER_SHARE = 0.75;
const SKETCH_CELLS_MIN = 8;
/** Spare bytes for each selected feature that are better spent on a sparser index than on the sketch. */
const INDEX_SPARE_BYTES = 16;

function selectionParts(features: number, outputs: number, spareBytes: number): Part[] {
  return [
    part("updates", Float64Array, 1),
    part("shares", Float64Array, outputs),
    part("gain", Float32Array, 1),
    part("weights", Float32Array, (features + 1) * outputs),
    part("evidence", Float32Array, (features + 1) * outputs),
    part("ranks", Float32Array, features),
  ].concat(idTableParts("selected", features, spareBytes), slotHeapParts("selected", features));
}

export function sofsLayout({ bytes, settings, outputs }: LayoutRequest): Part[] {
  const partsFor = (features: number): Part[] => selectionParts(features, outputs, 0);
  // The extra row lets ids count from 0 or from 1.
  const exactBytes = 4 * (settings.dimension + 1) * outputs;
  const room = settings.features
    ? bytes - bytesOf(partsFor(settings.features))
    : Math.min(LARGER_SHARE * bytes, bytes - bytesOf(partsFor(1)));
  const exact = settings.dimension > 0 && exactBytes <= room;
  const fitting = largestThatFits(exact ? bytes - exactBytes : LARGER_SHARE * bytes, 1, partsFor);
  const features = settings.features || Math.min(fitting, settings.dimension || fitting);
  const free = Math.max(0, bytes - bytesOf(partsFor(features)) - (exact ? exactBytes : 0));
  const spareBytes = settings.features
    ? Math.min(INDEX_SPARE_BYTES * features, Math.max(0, free - 8 * features) >> 2) & ~3
    : 0;
  const cells = Math.max(SKETCH_CELLS_MIN, features, (free - spareBytes) >> 2);
  return selectionParts(features, outputs, spareBytes).concat(
    exact ? part("exact", Float32Array, exactBytes / 4) : part("sketch", Float32Array, cells),
  );
}

/** Views on a SOFS model. */
export interface Sofs {
  store: Store;
  table: IdTable;
  /** A row of `store.outputs` cells for each slot, and a last one for the intercept. */
  weights: Float32Array;
  evidence: Float32Array;
  /** Each slot's confidence when it was last looked at. It can only have grown since. */
  ranks: Float32Array;
  /** The paper's max-heap of variances: the least confident slot is at the root. */
  heap: SlotHeap;
  /** Scratch: each class's part in the present update. */
  shares: Float64Array;
  /** The evidence of the features that are not selected: rows by id, or the cells of `sketch`. */
  others: Float32Array;
  /** Absent in the exact form. */
  sketch: CountSketch | undefined;
}

export function openSofs(store: Store): Sofs {
  const parts = store.parts;
  const others = (parts.sketch || parts.exact) as Float32Array;
  return {
    store,
    table: new IdTable(store, "selected"),
    weights: parts.weights as Float32Array,
    evidence: parts.evidence as Float32Array,
    ranks: parts.ranks as Float32Array,
    heap: new SlotHeap(store, "selected", parts.ranks as Float32Array),
    shares: parts.shares as Float64Array,
    others,
    sketch: parts.sketch && new CountSketch(others, 1, store.seed),
  };
}
