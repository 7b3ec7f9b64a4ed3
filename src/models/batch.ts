import { fail, show } from "../errors.js";
import { Encoder } from "../features/encode.js";
import { type IdList, isCanonical, requireFeatureCount } from "../features/example.js";
import { asValues, asWords, isList } from "../features/sparse.js";
import type { Run } from "../learners/learner.js";
import type { Workspace } from "./workspace.js";

/** Many sparse examples back to back. Typed arrays of the kinds named are used without a copy. */
export interface UnlabelledBatch {
  /** Best as a `Uint32Array`. */
  ids: ArrayLike<number>;
  /** Best as a `Float32Array`. All 1 if left out. */
  values?: ArrayLike<number>;
  /** Example `i` lies from `offsets[i]` up to `offsets[i + 1]`. Best as a `Uint32Array`. */
  offsets: ArrayLike<number>;
  /**
   * For the rows of a table: the ids of its numeric columns, ascending. Their zeros must then be
   * listed, because one that a row lacks is missing.
   */
  quantities?: ArrayLike<number>;
}

export interface Batch<Target> extends UnlabelledBatch {
  labels: ArrayLike<Target>;
  weights?: ArrayLike<number>;
  /** Lets a model with the `names` option name its top features, after the batch is learned. */
  nameOf?: (id: number) => string | undefined;
}

export const WEIGHT_MAX = 1e6;

export function readWeight(weight: unknown): number {
  if (typeof weight !== "number" || !(weight >= 1 / WEIGHT_MAX && weight <= WEIGHT_MAX)) {
    fail("INVALID_EXAMPLE", `the weight is ${show(weight)}: give a number from 1e-6 to 1e6`);
  }
  return weight;
}

function requireRisingOffsets(offsets: Uint32Array, limit: number): void {
  let longest = 0;
  for (let i = 1; i < offsets.length; i++) {
    const length = offsets[i] - offsets[i - 1];
    if (length < 0 || offsets[i] > limit) {
      fail("INVALID_EXAMPLE", `offsets[${i}] is ${offsets[i]}: offsets must rise, up to ${limit}`);
    }
    if (length > longest) longest = length;
  }
  requireFeatureCount(longest);
}

function readQuantities(given: ArrayLike<number>): IdList {
  const ids = asWords(given, "quantities");
  requireFeatureCount(ids.length);
  for (let i = 1; i < ids.length; i++) {
    if (ids[i] <= ids[i - 1])
      fail("INVALID_EXAMPLE", `quantities[${i}] is ${ids[i]}: the ids must ascend`);
  }
  return { ids, end: ids.length };
}

/** Puts a batch's examples in the workspace's run. Their order and values are yet to be checked. */
export function readExamples(batch: UnlabelledBatch, outputs: number, workspace: Workspace): Run {
  if (!isList(batch?.offsets) || batch.offsets.length === 0) {
    fail(
      "INVALID_EXAMPLE",
      "a batch has arrays of ids, values and offsets, with at least one offset",
    );
  }
  const offsets = asWords(batch.offsets, "offsets");
  const run = workspace.runFor(offsets.length - 1, outputs);
  run.ids = asWords(batch.ids, "ids");
  run.values = asValues(batch.values, run.ids.length);
  run.offsets = offsets;
  run.quantities = batch.quantities === undefined ? undefined : readQuantities(batch.quantities);
  requireRisingOffsets(offsets, run.ids.length);
  return run;
}

/** Checks that a batch has one label for each of its examples, and one weight or none. */
export function requireLabels(batch: Batch<unknown>): void {
  if (!isList(batch?.labels)) {
    fail("INVALID_EXAMPLE", "a batch is { ids, values, offsets, labels }, each of them an array");
  }
  const { labels, offsets, weights } = batch;
  const count = labels.length;
  if (offsets?.length !== count + 1 || (weights !== undefined && weights?.length !== count)) {
    fail(
      "INVALID_EXAMPLE",
      `a batch of ${count} labels takes ${count + 1} offsets, and ${count} weights or none`,
    );
  }
}

export function readWeights({ weights }: Batch<unknown>, run: Run): void {
  const count = run.count;
  run.weights.fill(1, 0, count);
  for (let i = 0; weights && i < count; i++) run.weights[i] = readWeight(weights[i]);
}

export function areCanonical({ ids, values, offsets, count, quantities }: Run): boolean {
  for (let i = 0; i < count; i++) {
    if (!isCanonical(ids, values, offsets[i], offsets[i + 1], !!quantities)) return false;
  }
  return true;
}

/** A run with the same targets, weights and scores, whose examples are canonical copies. */
export function canonicalCopy(run: Run): Run {
  const encoder = new Encoder();
  const ids = new Uint32Array(run.offsets[run.count] - run.offsets[0]);
  const values = new Float32Array(ids.length);
  const offsets = new Uint32Array(run.count + 1);
  for (let i = 0; i < run.count; i++) {
    const [start, end] = [run.offsets[i], run.offsets[i + 1]];
    const example = encoder.encodeRun(run.ids, run.values, start, end, run.quantities);
    let to = offsets[i];
    for (let from = example.start; from < example.end; from++, to++) {
      ids[to] = example.ids[from];
      values[to] = example.values[from];
    }
    offsets[i + 1] = to;
  }
  return { ...run, ids, values, offsets };
}

export function requireRoomForScores(scores: unknown, length: number): void {
  if (scores !== undefined && !(scores instanceof Float64Array && scores.length >= length)) {
    fail("INVALID_OPTION", `the results need a Float64Array of at least ${length} cells`);
  }
}
