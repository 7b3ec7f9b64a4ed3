import { fail } from "../../errors.js";
import { emptyScratch, reserve } from "../../memory/scratch.js";
import type { Store } from "../../memory/store.js";
import { clamp } from "../../structures/math.js";
import type { MergeSources } from "../learner.js";
import { adopt } from "./adoption.js";
import { FILLED, locate, openPersonal, type Personal, SIGNATURE, WIDTH } from "./layout.js";
import { mixPriors } from "./priors.js";
import { classOfRow, keepRow, massOf, takeRow } from "./rows.js";
import {
  addToTail,
  eachEntry,
  lookUp,
  promote,
  setEntry,
  TAIL_STEPS_MAX,
  weightOf,
} from "./weights.js";

interface Source {
  model: Personal;
  share: number;
}

function meanOf(sources: Source[], read: (model: Personal) => number): number {
  return sources.reduce((sum, { model, share }) => sum + share * read(model), 0);
}

/** The first source's entries keep their places, and the others' compete for them. */
function mergeTables(into: Personal, sources: Source[], output: number): void {
  const merged = new Set<number>();
  for (const { model } of sources) {
    eachEntry(model, output, (entry) => {
      const id = model.ids[entry];
      if (merged.has(id)) return;
      merged.add(id);
      const weight = meanOf(sources, (each) => weightOf(each, id, output));
      // Each source has just looked the feature up.
      const precision = meanOf(sources, (each) => each.precision);
      if (model === sources[0].model) setEntry(into, entry, id, weight, precision);
      else if (!promote(into, id, output, weight, precision)) {
        const inTables = (each: Personal): number =>
          lookUp(each, id, output) < 0 ? 0 : weightOf(each, id, output);
        addToTail(into, id, output, meanOf(sources, inTables), 1 / 2);
      }
    });
  }
}

function mergeTails({ bytes, tailAt }: Personal, sources: Source[]): void {
  for (let at = tailAt; at < bytes.length; at++) {
    const steps = bytes[at] + Math.round(meanOf(sources, (model) => model.bytes[at]));
    bytes[at] = clamp(steps, -TAIL_STEPS_MAX, TAIL_STEPS_MAX);
  }
}

/** Rows from before a move to a base with other columns are left out, as learning would drop them. */
function mergeRows(into: Personal, sources: Source[]): void {
  const scratch = emptyScratch();
  reserve(scratch, into.shape[WIDTH] + into.store.outputs + 1);
  for (const { model } of sources) {
    if (model.shape[SIGNATURE] !== into.shape[SIGNATURE]) continue;
    for (let row = 0; row < model.shape[FILLED]; row++) {
      takeRow(model, row, scratch);
      keepRow(into, classOfRow(model, row), massOf(model, row), scratch);
    }
  }
}

/** Averages the weights and their precisions, and pools the rows. */
export function mergePersonal(store: Store, { stores, shares }: MergeSources): void {
  const learned = stores
    .map((source, i) => ({
      source,
      share: shares[i],
      isOwn: source.method.code === store.method.code,
    }))
    .filter(({ source, share }) => share > 0 && source.examples[0] > 0)
    .sort((a, b) => b.share - a.share);
  if (learned.length === 0) return;
  const shapes = learned.flatMap(({ source, isOwn }) => (isOwn ? [source.parts.shape] : []));
  if (shapes.some((shape) => shape[WIDTH] !== shapes[0][WIDTH])) {
    fail("MODEL_MISMATCH", "the models began on bases with different columns: merge others");
  }
  const into = openPersonal(store);
  into.shape.set(shapes[0] ?? []);
  const sources = learned.map(({ source, share, isOwn }) => ({
    model: isOwn ? openPersonal(source) : adopt(source, store, into.shape[WIDTH]),
    share,
  }));
  into.shape[FILLED] = 0;
  locate(into);
  for (const name of ["state", "outputs"] as const) {
    into[name].set(into[name].map((_, at) => meanOf(sources, (model) => model[name][at])));
  }
  mixPriors(into);
  for (let output = 0; output < store.outputs; output++) mergeTables(into, sources, output);
  mergeTails(into, sources);
  mergeRows(into, sources);
}
