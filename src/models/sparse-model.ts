import { fail, show } from "../errors.js";
import { type Input, sharedEncoder } from "../features/encode.js";
import type { Example } from "../features/example.js";
import { decodeFields, type FieldKind, type Fields } from "../features/fields.js";
import type { Kernel, Learner, Method, Run } from "../learners/learner.js";
import type { Engine } from "../memory/blueprint.js";
import { emptyScratch } from "../memory/scratch.js";
import type { Store } from "../memory/store.js";
import { NamePool } from "../structures/name-pool.js";
import { sharedRun } from "./batch.js";
import { Model } from "./model.js";

export interface Feature {
  id: number;
  /** Absent when the model has not kept it: see the `names` option. */
  name?: string;
  weight: number;
}

export interface Contribution {
  id: number;
  name?: string;
  value: number;
  /** What the feature adds to the score. */
  contribution: number;
}

const scratch = emptyScratch();
let singleOffsets: Uint32Array | undefined;
const scoreViews: Float64Array[] = [];

/** Scratch for one example's scores, shared by all models with this many. */
function sharedScores(length: number): Float64Array {
  scoreViews[length] ??= new Float64Array(length);
  return scoreViews[length];
}

function named<Rest>(
  id: number,
  name: string | undefined,
  rest: Rest,
): Rest & { id: number; name?: string } {
  return name === undefined ? { id, ...rest } : { id, name, ...rest };
}

/** What classifiers and regressors share: input, the choice of engine, names, `top` and `explain`. */
export abstract class SparseModel extends Model {
  /** @internal */
  readonly learner: Learner;
  /** @internal */
  protected readonly kernel: Kernel | undefined;
  readonly #savedFields: Fields | undefined;

  /** @internal */
  constructor(store: Store, engine: Engine) {
    super(store);
    const method = store.method as Method;
    this.learner = method.open(store);
    this.kernel = engine === "wasm" && method.kernel?.supports(store) ? method.kernel : undefined;
    this.#savedFields = store.parts.fields && decodeFields(store.parts.fields as Uint8Array);
  }

  override get engine(): Engine {
    return this.kernel ? "wasm" : "js";
  }

  /** The `fields` option that the model was made with. */
  get fields(): Record<string, FieldKind> {
    return Object.fromEntries(this.#savedFields?.kinds ?? []);
  }

  /** The `source` option that the model was made with. */
  get source(): unknown {
    return this.#savedFields?.source;
  }

  /** @internal How many of the store's outputs are in use. */
  abstract activeOutputs(): number;

  /** @internal A view made on demand, because a model without a budget moves to larger buffers. */
  namePool(): NamePool | undefined {
    const bytes = this.store.parts.names;
    return bytes && new NamePool(bytes as Uint8Array);
  }

  /** @internal The largest magnitude of an id's weights. */
  magnitudeOf(id: number): number {
    let largest = 0;
    for (let output = this.activeOutputs() - 1; output >= 0; output--) {
      largest = Math.max(largest, Math.abs(this.learner.weightOf(id, output)));
    }
    return largest;
  }

  /** @internal */
  protected encode(input: Input): Example {
    return sharedEncoder().encode(input, this.#savedFields?.kinds);
  }

  /** @internal */
  protected runOf(example: Example): Run {
    const run = sharedRun(1, this.store.outputs);
    singleOffsets ??= new Uint32Array(2);
    singleOffsets[0] = example.start;
    singleOffsets[1] = example.end;
    run.ids = example.ids;
    run.values = example.values;
    run.offsets = singleOffsets;
    return run;
  }

  /** @internal */
  protected clearScores(run: Run): void {
    run.scores.fill(0, 0, run.count * this.store.outputs);
  }

  /** @internal Adds to the scores of examples that have been checked, and learns them if asked. */
  execute(run: Run, learning: boolean, active = this.activeOutputs()): void {
    const store = this.store;
    if (this.kernel?.pays(store, run.offsets[run.count] - run.offsets[0])) {
      this.kernel.run(store, run, active, learning);
      return;
    }
    const scores = sharedScores(active);
    for (let i = 0; i < run.count; i++) {
      const example = sharedEncoder().viewRun(
        run.ids,
        run.values,
        run.offsets[i],
        run.offsets[i + 1],
      );
      for (let k = 0; k < active; k++) scores[k] = run.scores[i * store.outputs + k];
      if (learning) {
        this.learner.learn(example, run.targets[i], run.weights[i], scores, scratch);
        store.examples[0]++;
      } else this.learner.score(example, scores, scratch);
      for (let k = 0; k < active; k++) run.scores[i * store.outputs + k] = scores[k];
    }
  }

  /** @internal */
  protected keepNamesOfInput(input: Input): void {
    const pool = this.namePool();
    if (!pool) return;
    const magnitudeOf = (id: number): number => this.magnitudeOf(id);
    sharedEncoder().tellNames(input, this.#savedFields?.kinds, {
      wants: (id) => pool.wants(id, magnitudeOf(id)),
      hear: (id, name) => pool.offer(id, name, magnitudeOf),
    });
  }

  /** @internal */
  protected keepNamesOfRun(
    run: Run,
    nameOf: ((id: number) => string | undefined) | undefined,
  ): void {
    const pool = this.namePool();
    if (!pool || !nameOf) return;
    const { ids, offsets, count } = run;
    const magnitudeOf = (id: number): number => this.magnitudeOf(id);
    // Weights stand still here, so an id that was just looked at needs no second look.
    const recent = new Float64Array(1024).fill(-1);
    for (let i = offsets[0], end = offsets[count]; i < end; i++) {
      const id = ids[i];
      if (recent[id & 1023] === id) continue;
      recent[id & 1023] = id;
      const name = pool.wants(id, magnitudeOf(id)) ? nameOf(id) : undefined;
      if (typeof name === "string") pool.offer(id, name, magnitudeOf);
    }
  }

  /** @internal */
  protected heaviest(count: number, output: number, scale: number): Feature[] {
    if (!(Number.isInteger(count) || count === Number.POSITIVE_INFINITY) || count < 0) {
      fail("INVALID_OPTION", `top() was given ${show(count)}: give a whole number of features`);
    }
    const kept: Feature[] = [];
    const trim = (): void => {
      kept.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight) || a.id - b.id);
      kept.length = Math.min(kept.length, count);
    };
    this.learner.eachWeight(output, (id, weight) => {
      if (weight !== 0 && kept.push({ id, weight }) > 2 * count + 1024) trim();
    });
    trim();
    const pool = this.namePool();
    return kept.map(({ id, weight }) => named(id, pool?.get(id), { weight: weight * scale }));
  }

  /** @internal The score to be explained is the sum of each term's score times its scale. */
  protected contributions(
    input: Input,
    output: number,
    terms: { learner: Learner; scale: number }[],
  ): Contribution[] {
    const example = this.encode(input);
    const ids = Array.from(example.ids.subarray(example.start, example.end));
    const values = example.values.slice(example.start, example.end);
    const shares = terms.map(
      ({ learner }) =>
        learner.contributions?.(example, output, scratch) ??
        ids.map((id, i) => learner.weightOf(id, output) * values[i]),
    );
    const names = new Map<number, string>();
    sharedEncoder().tellNames(input, this.#savedFields?.kinds, {
      wants: (id) => !names.has(id),
      hear: (id, name) => names.set(id, name),
    });
    const pool = this.namePool();
    return ids
      .map((id, i) => {
        const contribution = shares.reduce(
          (sum, share, term) => sum + share[i] * terms[term].scale,
          0,
        );
        return named(id, names.get(id) ?? pool?.get(id), { value: values[i], contribution });
      })
      .sort((a, b) => Math.abs(b.contribution) - Math.abs(a.contribution) || a.id - b.id);
  }
}
