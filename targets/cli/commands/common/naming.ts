import type { Run } from "../../../../src/learners/learner.js";
import type { Classifier } from "../../../../src/models/classifier.js";
import { keepNamesOfRun, nameKeeper, namePoolOf } from "../../../../src/models/names.js";
import type { NamePool } from "../../../../src/structures/name-pool.js";
import type { FileBatch } from "../../pipeline/rows/batcher.js";

// `learnBatch` weighs each id of a batch to find those worth a name, which can cost several times
// what learning them does. A model that is smaller than that work lists its own heaviest instead.

/** After so many names that the model has no room for, lighter ones would hardly fare better. */
const REFUSALS_MAX = 4;
const REFUSED_NAMES_MAX = 4096;

/** The ids that a model keeps without a name, heaviest first. */
function unnamedIds(model: Classifier, pool: NamePool): Set<number> {
  const named = new Set<number>();
  pool.each((id) => named.add(id));
  const unnamed: { id: number; magnitude: number }[] = [];
  for (let output = 0; output < model.activeOutputs(); output++) {
    model.learner.eachWeight(output, (id, weight) => {
      if (weight !== 0 && !named.has(id)) unnamed.push({ id, magnitude: Math.abs(weight) });
    });
  }
  return new Set(unnamed.sort((a, b) => b.magnitude - a.magnitude).map(({ id }) => id));
}

/** One example with each numeric column, which also stands for whether the column has a value. */
function runOfColumns(ids: Uint32Array): Run {
  const quantities = { ids, end: ids.length };
  return { ids, offsets: Uint32Array.of(0, ids.length), count: 1, quantities } as Run;
}

/** Has a model learn the batches of a file, and keep the names of its heaviest features. */
export class NamingLearner {
  readonly model: Classifier;
  /** The same few are offered batch after batch, and finding a name means reading a row again. */
  private readonly refusedNames = new Map<number, string>();

  constructor(model: Classifier) {
    this.model = model;
  }

  learnBatch(batch: FileBatch, scores: Float64Array): void {
    const { model } = this;
    const { nameOf } = batch;
    const isSmall = model.store.bytes.length <= batch.ids.length * model.outputs;
    model.learnBatch(isSmall ? { ...batch, nameOf: undefined } : batch, scores);
    if (!isSmall || !nameOf) return;
    this.nameHeaviest(nameOf);
    if (batch.quantities) keepNamesOfRun(model, runOfColumns(batch.quantities), nameOf);
  }

  private nameHeaviest(nameOf: (id: number) => string | undefined): void {
    const { model, refusedNames } = this;
    const [pool, keeper] = [namePoolOf(model), nameKeeper(model)];
    if (!pool || !keeper) return;
    if (refusedNames.size > REFUSED_NAMES_MAX) refusedNames.clear();
    let refusals = 0;
    for (const id of unnamedIds(model, pool)) {
      const name = refusedNames.get(id) ?? nameOf(id);
      if (name === undefined) continue;
      keeper.hear(id, name);
      if (pool.get(id) !== undefined) continue;
      refusedNames.set(id, name);
      if (++refusals === REFUSALS_MAX) return;
    }
  }
}
