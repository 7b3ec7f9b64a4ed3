import { type Dfls, dfls, type Rap, type RapOptions, rap } from "kilolearn";
import { fScore, range, regimeStream, type Step } from "../lib/dense-generators.js";
import { lassoViolation } from "../lib/dense-references.js";
import { mean, printTable, seeds } from "../lib/report.js";

// The regime-switching stream of the paper's section 5.4, with its forgetting factor of 0.95.

const RUNS = 40;
const HALF_LIFE = Math.log(0.5) / Math.log(0.95);
const PENALTIES = seeds(10).map((step) => 0.01 * 2 ** (0.75 * (step - 1)));

interface Scores {
  loss: number;
  f: number;
}

function lossOf(model: Rap | Dfls, x: number[], y: number): number {
  if (model.options.loss === "squared") return (model.predict(x) - y) ** 2;
  return -Math.log(Math.max(1e-15, y ? model.probability(x) : 1 - model.probability(x)));
}

/** The paper's rival: the place in `PENALTIES` that 10-fold cross-validation of a batch Lasso picks. */
function crossValidate(stream: Step[], loss: RapOptions["loss"]): number {
  const losses = PENALTIES.map(() => 0);
  for (const fold of range(10)) {
    const train = stream.filter((_, i) => i % 10 !== fold);
    const columns = range(20).map((j) => train.map(({ x }) => x[j]));
    PENALTIES.forEach((l1, place) => {
      const model = dfls({ rows: 270, features: 20, loss, l1, l2: 0 });
      model.fit(
        columns,
        train.map(({ y }) => y),
      );
      for (let i = fold; i < stream.length; i += 10)
        losses[place] += lossOf(model, stream[i].x, stream[i].y);
    });
  }
  return losses.indexOf(Math.min(...losses));
}

function run(stream: Step[], options: RapOptions): Scores {
  const model = rap({ dimension: 20, halfLife: HALF_LIFE, ...options });
  const steps = stream.map(({ x, y, support }) => {
    const loss = lossOf(model, x, y);
    model.learn(x, y);
    return {
      loss,
      f: fScore(
        model.top(20).map(({ id }) => id),
        support,
      ),
    };
  });
  return average(steps);
}

function average(all: Scores[]): Scores {
  return { loss: mean(all.map(({ loss }) => loss)), f: mean(all.map(({ f }) => f)) };
}

function withError(values: number[]): string {
  const variance = mean(values.map((value) => (value - mean(values)) ** 2));
  return `${mean(values).toFixed(3)} ± ${Math.sqrt(variance / values.length).toFixed(3)}`;
}

for (const loss of ["squared", "logistic"] as const) {
  const streams = seeds(RUNS).map((seed) => regimeStream(seed, loss === "logistic"));
  const all = (options: RapOptions) => streams.map((stream) => run(stream, { loss, ...options }));
  const fixed = PENALTIES.map((l1) => ({ l1, scores: all({ l1, rate: 0 }) }));
  const best = (merit: (scores: Scores) => number) =>
    fixed.reduce((a, b) => (merit(average(b.scores)) > merit(average(a.scores)) ? b : a));
  const [byLoss, byF] = [best((scores) => -scores.loss), best((scores) => scores.f)];
  const rivals = {
    "RAP, exact": all({}),
    "RAP, diagonal": all({ variant: "diagonal" }),
    "Fixed, by cross-validation": streams.map(
      (stream, i) => fixed[crossValidate(stream, loss)].scores[i],
    ),
    [`Fixed, best loss in hindsight (${byLoss.l1.toFixed(3)})`]: byLoss.scores,
    [`Fixed, best F-score in hindsight (${byF.l1.toFixed(3)})`]: byF.scores,
  };
  printTable(
    `RAP, ${loss} loss, ${RUNS} runs`,
    Object.entries(rivals).map(([penalty, scores]) => ({
      Penalty: penalty,
      "Look-ahead loss": average(scores).loss.toFixed(3),
      "F-score": average(scores).f.toFixed(3),
      "Loss less the best fixed": withError(
        scores.map((each, i) => each.loss - byLoss.scores[i].loss),
      ),
      "F-score less its": withError(scores.map((each, i) => each.f - byLoss.scores[i].f)),
    })),
  );
}

printTable(
  "Optimality conditions, from the raw rows, after every step from the fifth, 5 runs",
  (["exact", "diagonal"] as const).map((variant) => {
    const gaps = seeds(5).flatMap((seed) => {
      const model = rap({ dimension: 20, halfLife: HALF_LIFE, variant });
      return regimeStream(seed, false).map(({ x, y }, t, stream) => {
        model.learn(x, y);
        return t < 4 ? 0 : lassoViolation(model, stream.slice(0, t + 1), 0.95);
      });
    });
    return { Variant: variant, "Largest violation": Math.max(...gaps).toExponential(1) };
  }),
);
