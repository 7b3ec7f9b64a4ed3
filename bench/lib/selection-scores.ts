import { type Classifier, type Regressor, type Sparse, sparse } from "kilolearn";
import { rowOf } from "./data.js";
import type { Source } from "./selection-data.js";

/** Teaches all the models the same next `count` examples. */
export function teach(models: (Classifier | Regressor)[], source: Source, count: number): void {
  for (const piece of source.pieces(count)) for (const model of models) model.learnBatch(piece);
}

/** How many of the true features the model has among as many of its heaviest. */
export function trueFound(model: Classifier | Regressor, { trueIds }: Source): number {
  return model.top(trueIds.size).filter(({ id }) => trueIds.has(id)).length;
}

export interface Outcome {
  output: number;
  label: number;
}

/** Each model's outputs on the same next `count` examples, which it does not learn. */
export function holdOut<Model>(
  models: Model[],
  source: Source,
  count: number,
  outputOf: (model: Model, example: Sparse) => number,
): Outcome[][] {
  const outcomes = models.map((): Outcome[] => []);
  for (const piece of source.pieces(count)) {
    piece.labels.forEach((label, row) => {
      const example = sparse(...rowOf(piece, row));
      models.forEach((model, i) => {
        outcomes[i].push({ output: outputOf(model, example), label });
      });
    });
  }
  return outcomes;
}

/** The chance that a positive example outranks a negative one, a tie counting half. */
export function areaUnderCurve(outcomes: Outcome[]): number {
  const outputsOf = (sign: number): number[] =>
    outcomes.filter(({ label }) => label === sign).map(({ output }) => output);
  const [positives, negatives] = [outputsOf(1), outputsOf(-1)];
  let wins = 0;
  for (const positive of positives) {
    for (const negative of negatives) wins += (Math.sign(positive - negative) + 1) / 2;
  }
  return wins / positives.length / negatives.length;
}
