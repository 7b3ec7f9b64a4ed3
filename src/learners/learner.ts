import type { Example, IdList } from "../features/example.js";
import type { Declaration } from "../memory/layout.js";
import type { Scratch } from "../memory/scratch.js";
import type { Store } from "../memory/store.js";

/**
 * A method's arithmetic, over views on a store. It keeps no state outside the store, and is only
 * given valid input, so it never refuses.
 *
 * `scores` has one cell for `BINARY` and `REGRESSION`, and one per class seen so far for
 * `MULTICLASS`. It arrives holding an offset (a base model's scores, or zeros) to be added to.
 * Class scores are read as log odds: through the sigmoid, or the softmax.
 */
export interface Learner {
  /** Adds the example's scores to `scores`. Writes nothing to the store. */
  score(example: Example, scores: Float64Array, scratch: Scratch): void;
  /**
   * Does what `score` does, then updates the model and leaves `scores` as they were before it.
   * `target` is 0 or 1, a class index, or a regression target scaled to about unit variance.
   * `weight` is above zero. The caller counts the example afterwards.
   */
  learn(
    example: Example,
    target: number,
    weight: number,
    scores: Float64Array,
    scratch: Scratch,
  ): void;
  /** The weight that the model has for an id, exact or estimated, or 0. */
  weightOf(id: number, output: number): number;
  /** Visits the features whose ids the model keeps, in any order. */
  eachWeight(output: number, visit: (id: number, weight: number) => void): void;
  /**
   * Each feature's share of the score, for a method where it is not `weightOf(id) * value`.
   * `outputs` is how many cells `scores` would have.
   */
  contributions?(example: Example, output: number, scratch: Scratch, outputs: number): number[];
  /**
   * For a personal part: says how many features the model scales as columns. Given an example, it
   * also writes their ids, ascending, to the start of the scratch's words, which has room. Their
   * values go to its doubles, in standard deviations from the mean, and as 0 where they are missing.
   */
  readColumns?(example?: Example, scratch?: Scratch): number;
  /** Whether loaded state is safe to run on. Floats are known to be finite. */
  isConsistent(): boolean;
}

/** What a personal part knows of the read-only model that it corrects. */
export interface Base {
  learner: Learner;
  /** Any later class is the person's own. */
  classes: number;
}

/** Models of one shape and seed, to be averaged into a new one. */
export interface MergeSources {
  stores: readonly Store[];
  /** Adds up to 1. */
  shares: readonly number[];
  /** A model that all of `stores` grew from, so that sums over examples count its own once. */
  ancestor?: Store;
}

/** Examples back to back, each in the form of an `Example`. */
export interface Run {
  ids: Uint32Array;
  values: Float32Array;
  /** Example `i` lies from `offsets[i]` up to `offsets[i + 1]`. */
  offsets: Uint32Array;
  count: number;
  quantities: IdList | undefined;
  targets: Float64Array;
  weights: Float64Array;
  /** `store.outputs` cells an example, used as in `Learner`. */
  scores: Float64Array;
}

/** The examples of a run from `first` up to `end`, on the same arrays. */
export function sliceRun(run: Run, first: number, end: number, outputs: number): Run {
  if (end - first === run.count) return run;
  return {
    ...run,
    offsets: run.offsets.subarray(first),
    count: end - first,
    targets: run.targets.subarray(first),
    weights: run.weights.subarray(first),
    scores: run.scores.subarray(first * outputs),
  };
}

/** A faster way to the same bytes as a method's `Learner`. */
export interface Kernel {
  /** Whether it can run here, for this model. */
  supports(store: Store): boolean;
  /** Whether it is faster than JS for a run with this many non-zeros in all. */
  pays(store: Store, nonZeros: number): boolean;
  /** Whether every example of a run that has yet to be checked is `isCanonical`. */
  areCanonical(run: Run): boolean;
  /** Scores a run, with `classes` cells of each example's scores in use; learns and counts it too. */
  run(store: Store, run: Run, classes: number, learning: boolean): void;
}

/**
 * A method behind `classifier()` or `regressor()`. Declare it `as const satisfies Method`, so that
 * users' types follow from its name, tasks and options.
 */
export interface Method extends Declaration {
  kind: "learner";
  /** One line, for `kilolearn methods`. */
  summary: string;
  /** Of `BINARY`, `MULTICLASS` and `REGRESSION`. */
  tasks: readonly number[];
  /** Whether it tells a missing value from a zero: see `Example`. */
  readsQuantities?: boolean;
  /** Sets up a new store, where all zeros is not the right start. */
  initialise?(store: Store): void;
  /** Rewrites the method's parts from format 1 to 2, in place. Until then it only scores them. */
  upgrade?(store: Store): void;
  open(store: Store, base?: Base): Learner;
  /** The method that takes this one's place, and its name, in a model that has a base. */
  personal?: Method;
  kernel?: Kernel;
}
