import { fail, show } from "../errors.js";
import { sharedEncoder } from "../features/encode.js";
import { isCanonical, requireFeatureCount } from "../features/example.js";
import { asValues, asWords, isList } from "../features/sparse.js";
import type { Kernel, Run } from "../learners/learner.js";

/** Many sparse examples back to back. Typed arrays of the kinds named are used without a copy. */
export interface Batch<Target> {
  /** Best as a `Uint32Array`. */
  ids: ArrayLike<number>;
  /** Best as a `Float32Array`. All 1 if left out. */
  values?: ArrayLike<number>;
  /** Example `i` lies from `offsets[i]` up to `offsets[i + 1]`. Best as a `Uint32Array`. */
  offsets: ArrayLike<number>;
  labels: ArrayLike<Target>;
  weights?: ArrayLike<number>;
  /** Lets a model with the `names` option name its top features, after the batch is learned. */
  nameOf?: (id: number) => string | undefined;
}

const WEIGHT_MAX = 1e6;
const KEPT_SCORES_MAX = 16384;

export function readWeight(weight: unknown): number {
  if (typeof weight !== "number" || !(weight >= 1 / WEIGHT_MAX && weight <= WEIGHT_MAX)) {
    fail("INVALID_EXAMPLE", `the weight is ${show(weight)}: give a number from 1e-6 to 1e6`);
  }
  return weight;
}

let shared: Run | undefined;

/** The run that all models fill in turn, with room for `count` examples of `outputs` scores. */
export function sharedRun(count: number, outputs: number): Run {
  shared ??= {
    ids: new Uint32Array(0),
    values: new Float32Array(0),
    offsets: new Uint32Array(0),
    count: 0,
    targets: new Float64Array(0),
    weights: new Float64Array(0),
    scores: new Float64Array(0),
  };
  if (shared.targets.length < count) {
    shared.targets = new Float64Array(count);
    shared.weights = new Float64Array(count);
  }
  if (shared.scores.length < count * outputs) shared.scores = new Float64Array(count * outputs);
  shared.count = count;
  return shared;
}

function areCanonical({ ids, values, offsets, count }: Run): boolean {
  for (let i = 0; i < count; i++) {
    if (!isCanonical(ids, values, offsets[i], offsets[i + 1])) return false;
  }
  return true;
}

function copyCanonical(run: Run): void {
  const ids = new Uint32Array(run.offsets[run.count] - run.offsets[0]);
  const values = new Float32Array(ids.length);
  const offsets = new Uint32Array(run.count + 1);
  for (let i = 0; i < run.count; i++) {
    const example = sharedEncoder().encodeRun(
      run.ids,
      run.values,
      run.offsets[i],
      run.offsets[i + 1],
    );
    let to = offsets[i];
    for (let from = example.start; from < example.end; from++, to++) {
      ids[to] = example.ids[from];
      values[to] = example.values[from];
    }
    offsets[i + 1] = to;
  }
  run.ids = ids;
  run.values = values;
  run.offsets = offsets;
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

/** Checks a whole batch, but for its labels, and puts it in the shared run. */
export function readBatch(batch: Batch<unknown>, outputs: number, kernel: Kernel | undefined): Run {
  if (!isList(batch?.labels)) {
    fail("INVALID_EXAMPLE", "a batch is { ids, values, offsets, labels }, each of them an array");
  }
  const count = batch.labels.length;
  const run = sharedRun(count, outputs);
  const ids = asWords(batch.ids, "ids");
  const values = asValues(batch.values, ids.length);
  const offsets = asWords(batch.offsets, "offsets");
  const weights = batch.weights;
  if (offsets.length !== count + 1 || (weights !== undefined && weights?.length !== count)) {
    fail(
      "INVALID_EXAMPLE",
      `a batch of ${count} labels takes ${count + 1} offsets, and ${count} weights or none`,
    );
  }
  requireRisingOffsets(offsets, ids.length);
  run.weights.fill(1, 0, count);
  for (let i = 0; weights && i < count; i++) run.weights[i] = readWeight(weights[i]);
  run.ids = ids;
  run.values = values;
  run.offsets = offsets;
  if (!(kernel ? kernel.areCanonical(run) : areCanonical(run))) copyCanonical(run);
  return run;
}

export function requireRoomForScores(scores: unknown, length: number): void {
  if (scores !== undefined && !(scores instanceof Float64Array && scores.length >= length)) {
    fail("INVALID_OPTION", `the results need a Float64Array of at least ${length} cells`);
  }
}

/** After a batch: lets go of its arrays, and of scratch that only a very long one needs. */
export function releaseRun(run: Run): void {
  if (run.scores.length > KEPT_SCORES_MAX) shared = undefined;
  run.ids = run.offsets = new Uint32Array(0);
  run.values = new Float32Array(0);
}
