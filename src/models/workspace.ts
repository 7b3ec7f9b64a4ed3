import { Encoder } from "../features/encode.js";
import type { Example } from "../features/example.js";
import type { Run } from "../learners/learner.js";
import { emptyScratch } from "../memory/scratch.js";

/** A workspace that a long batch has made larger than this is not kept. */
const KEPT_SCORES_MAX = 16384;
const NO_IDS = new Uint32Array(0);
const NO_VALUES = new Float32Array(0);

let idle: Workspace | undefined;

/**
 * All the scratch of one call, so that no model holds any outside its buffer. A call takes the idle
 * workspace or makes one, so the user's code may call a model from within another's call. One that
 * a refusal leaves unreleased is garbage like any other.
 */
export class Workspace {
  readonly encoder = new Encoder();
  readonly scratch = emptyScratch();
  readonly #run: Run = {
    ids: NO_IDS,
    values: NO_VALUES,
    offsets: NO_IDS,
    count: 0,
    quantities: undefined,
    targets: new Float64Array(0),
    weights: new Float64Array(0),
    scores: new Float64Array(0),
  };
  readonly #singleOffsets = new Uint32Array(2);
  readonly #singleScores: Float64Array[] = [];
  #spare = new Float64Array(0);

  static take(): Workspace {
    const workspace = idle ?? new Workspace();
    idle = undefined;
    return workspace;
  }

  /** What it holds stays valid until the next `take`. */
  release(): void {
    const run = this.#run;
    run.ids = run.offsets = NO_IDS;
    run.values = NO_VALUES;
    if (run.scores.length <= KEPT_SCORES_MAX) idle = this;
  }

  /** The run, with room for `count` examples of `outputs` scores. */
  runFor(count: number, outputs: number): Run {
    const run = this.#run;
    if (run.targets.length < count) {
      run.targets = new Float64Array(count);
      run.weights = new Float64Array(count);
    }
    if (run.scores.length < count * outputs) run.scores = new Float64Array(count * outputs);
    run.count = count;
    return run;
  }

  runOf(example: Example, outputs: number): Run {
    const run = this.runFor(1, outputs);
    run.ids = example.ids;
    run.values = example.values;
    run.quantities = example.quantities;
    run.offsets = this.#singleOffsets;
    run.offsets[0] = example.start;
    run.offsets[1] = example.end;
    return run;
  }

  exampleOf(run: Run, index: number): Example {
    const { ids, values, offsets, quantities } = run;
    return this.encoder.viewRun(ids, values, offsets[index], offsets[index + 1], quantities);
  }

  /** Exactly this many cells, for one example's scores. */
  singleScores(length: number): Float64Array {
    this.#singleScores[length] ??= new Float64Array(length);
    return this.#singleScores[length];
  }

  /** At least this many cells, the same ones throughout a call. */
  spare(length: number): Float64Array {
    if (this.#spare.length < length) this.#spare = new Float64Array(length);
    return this.#spare;
  }
}
