import { fail, show } from "../errors.js";
import type { Kinds } from "../features/encode.js";
import { decodeFields, type FieldKind } from "../features/fields.js";
import type { Input } from "../features/input.js";
import type { Base, Kernel, Learner, Method, Run } from "../learners/learner.js";
import type { Engine } from "../memory/blueprint.js";
import type { Store } from "../memory/store.js";
import {
  areCanonical,
  type Batch,
  canonicalCopy,
  readExamples,
  requireRoomForScores,
  type UnlabelledBatch,
} from "./batch.js";
import { migrate } from "./migration.js";
import { Model } from "./model.js";
import { keepNamesOfRun } from "./names.js";
import { Workspace } from "./workspace.js";

/** What classifiers and regressors share: reading input, and handing it to a kernel or a learner. */
export abstract class SparseModel extends Model {
  /** @internal */
  learner: Learner;
  /** @internal */
  readonly kinds: Kinds;
  readonly #source: unknown;
  readonly #base: Base | undefined;
  readonly #kernel: Kernel | undefined;
  /** Whether this model or its base does. */
  readonly #readsQuantities: boolean;

  /** @internal */
  constructor(store: Store, engine: Engine, base?: SparseModel & { classes?: unknown[] }) {
    super(store);
    const method = store.method as Method;
    const saved = store.parts.fields && decodeFields(store.parts.fields as Uint8Array);
    this.#base = base && { learner: base.learner, classes: base.classes?.length ?? 0 };
    this.learner = method.open(store, this.#base);
    this.kinds = saved?.kinds.size || saved?.overridesBase ? saved.kinds : base?.kinds;
    this.#source = saved?.source;
    this.#kernel = engine === "wasm" && method.kernel?.supports(store) ? method.kernel : undefined;
    this.#readsQuantities = !!method.readsQuantities || (!!base && base.#readsQuantities);
  }

  override get engine(): Engine {
    return this.#kernel ? "wasm" : "js";
  }

  /** The `fields` option that the model was made with, or else its base's. */
  get fields(): Record<string, FieldKind> {
    return Object.fromEntries(this.kinds ?? []);
  }

  /** The `source` option that the model was made with. */
  get source(): unknown {
    return this.#source;
  }

  /** How many scores each example has: the most classes if there may be over two, otherwise 1. */
  get outputs(): number {
    return this.store.outputs;
  }

  /** What `learnBatch` reports of each example, without learning. Fills `scores` if it is given. */
  scoreBatch(batch: UnlabelledBatch, scores?: Float64Array): Float64Array {
    const workspace = Workspace.take();
    const run = this.runOfBatch(batch, workspace);
    const length = run.count * this.outputs;
    requireRoomForScores(scores, length);
    this.score(run, workspace);
    const results = scores ?? new Float64Array(length);
    results.set(run.scores.subarray(0, length));
    workspace.release();
    return results;
  }

  /** @internal One example's part of `scoreBatch`. Valid until the next call on any model. */
  scoresOf(input: Input): Float64Array {
    const workspace = Workspace.take();
    const run = this.runOfInput(input, workspace);
    this.score(run, workspace);
    workspace.release();
    return run.scores;
  }

  /** @internal Sets a run's scores to what users are told: log odds, or the target's units. */
  protected abstract score(run: Run, workspace: Workspace): void;

  /** @internal How many of the store's outputs are in use. */
  abstract activeOutputs(): number;

  /** @internal */
  runOfInput(input: Input, workspace: Workspace): Run {
    const example = workspace.encoder.encode(input, this.kinds, this.#readsQuantities);
    return workspace.runOf(example, this.outputs);
  }

  /** @internal */
  protected runOfBatch(batch: UnlabelledBatch, workspace: Workspace): Run {
    const run = readExamples(batch, this.outputs, workspace);
    if (!this.#readsQuantities) run.quantities = undefined;
    const isReady = this.#kernel ? this.#kernel.areCanonical(run) : areCanonical(run);
    return isReady ? run : canonicalCopy(run);
  }

  /** @internal The run as this model's own method takes it. */
  ownRun(run: Run): Run {
    if (!run.quantities || (this.store.method as Method).readsQuantities) return run;
    return canonicalCopy({ ...run, quantities: undefined });
  }

  /** @internal Adds the method's scores to the run's. */
  addScores(given: Run, workspace: Workspace): void {
    const run = this.ownRun(given);
    const active = this.activeOutputs();
    if (this.#kernelPays(run)) {
      this.#kernel?.run(this.store, run, active, false);
      return;
    }
    const scores = workspace.singleScores(active);
    for (let i = 0; i < run.count; i++) {
      copyScores(run.scores, i * this.outputs, scores, 0, active);
      this.learner.score(workspace.exampleOf(run, i), scores, workspace.scratch);
      copyScores(scores, 0, run.scores, i * this.outputs, active);
    }
  }

  /** @internal Adds each example's scores to the run's, and then learns it. */
  protected update(given: Run, workspace: Workspace, active = this.activeOutputs()): void {
    if (given.count > 0) migrate(this.store);
    const run = this.ownRun(given);
    if (this.#kernelPays(run)) {
      this.#kernel?.run(this.store, run, active, true);
      return;
    }
    const scores = workspace.singleScores(active);
    for (let i = 0; i < run.count; i++) {
      const example = workspace.exampleOf(run, i);
      copyScores(run.scores, i * this.outputs, scores, 0, active);
      this.learner.learn(example, run.targets[i], run.weights[i], scores, workspace.scratch);
      copyScores(scores, 0, run.scores, i * this.outputs, active);
      this.store.examples[0]++;
    }
  }

  /**
   * @internal Calls `learn`, then names the run's features. Which names are wanted depends on what
   * was learned, so when the user's function throws, the learning has to be undone.
   */
  protected learnAndName(run: Run, nameOf: Batch<unknown>["nameOf"], learn: () => void): void {
    if (!this.store.parts.names || nameOf === undefined || nameOf === null) {
      learn();
      return;
    }
    if (typeof nameOf !== "function") {
      fail("INVALID_EXAMPLE", `nameOf is ${show(nameOf)}: give a function from an id to its name`);
    }
    const before = { ...this.store };
    const bytes = before.bytes.slice();
    learn();
    try {
      keepNamesOfRun(this, run, nameOf);
    } catch (error) {
      Object.assign(this.store, before).bytes.set(bytes);
      this.learner = (this.store.method as Method).open(this.store, this.#base);
      fail("INVALID_EXAMPLE", `nameOf threw, so the batch was not learned: ${error}`);
    }
  }

  #kernelPays(run: Run): boolean {
    return !!this.#kernel?.pays(this.store, run.offsets[run.count] - run.offsets[0]);
  }
}

function copyScores(
  from: Float64Array,
  fromStart: number,
  to: Float64Array,
  toStart: number,
  count: number,
): void {
  for (let k = 0; k < count; k++) to[toStart + k] = from[fromStart + k];
}
