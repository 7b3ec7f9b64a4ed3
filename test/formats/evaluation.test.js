import { expect, test } from "vitest";
import { evaluator } from "../../src/analysis/evaluation.ts";
import { Random } from "../../src/structures/random.ts";
import { classifier, regressor, sparse } from "../../targets/entries/packed.ts";
import { expectSameBytes, refusal } from "../support/checks.js";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function stream(count, labelOf) {
  const random = new Random(3);
  const points = Array.from({ length: count }, () => [random.normal(), random.normal()]);
  return {
    inputs: points.map((point) => sparse([1, 2], point)),
    batch: {
      ids: points.flatMap(() => [1, 2]),
      values: points.flat(),
      offsets: Array.from({ length: count + 1 }, (_, i) => 2 * i),
      labels: points.map(([x, y]) => labelOf(x - y + random.normal())),
    },
  };
}

/** Evaluates in a batch and one by one. Returns the report, and what `predict` said of each. */
function evaluate(make, { inputs, batch }, predict) {
  const [batched, single, plain] = [make(), make(), make()];
  const [ofBatch, ofSingle] = [evaluator(batched), evaluator(single)];
  ofBatch.learnBatch(batch);
  const predictions = inputs.map((input, i) => {
    ofSingle.learn(input, batch.labels[i]);
    const prediction = predict(plain, input, batch.labels[i]);
    plain.learn(input, batch.labels[i]);
    return prediction;
  });
  expect(ofSingle.report()).toEqual(ofBatch.report());
  expectSameBytes(batched.save(), plain.save());
  return { report: ofBatch.report(), predictions };
}

test("two classes: error, log loss and AUC agree with their definitions", () => {
  const data = stream(1500, (score) => score > 0);
  const { labels } = data.batch;
  const { report, predictions } = evaluate(classifier, data, (model, x) => model.probability(x));
  expect(report.errorRate).toBe(mean(predictions.map((p, i) => p >= 0.5 !== labels[i])));
  const losses = predictions.map((p, i) => -Math.log(labels[i] ? p : 1 - p));
  expect(report.logLoss).toBeCloseTo(mean(losses), 9);
  const of = (label) => predictions.filter((_, i) => labels[i] === label);
  const negatives = of(false);
  const area = mean(of(true).map((p) => mean(negatives.map((n) => (Math.sign(p - n) + 1) / 2))));
  expect(report.auc).toBeCloseTo(area, 3);
  expect(report).toMatchObject({ examples: 1500, rmse: null, mae: null });
});

test("many classes: a class's first example is a mistake with no log loss", () => {
  const data = stream(400, (score) => (score < -1 ? "low" : score > 1 ? "high" : "middle"));
  const { report, predictions } = evaluate(
    () => classifier({ classesMax: 5 }),
    data,
    (model, x, label) =>
      model.classes.includes(label)
        ? [model.predict(x) !== label, model.probability(x, label)]
        : [1],
  );
  expect(report.errorRate).toBe(mean(predictions.map(([isWrong]) => isWrong)));
  const known = predictions.filter(([, p]) => p !== undefined);
  expect(known).toHaveLength(397);
  expect(report.logLoss).toBeCloseTo(mean(known.map(([, p]) => -Math.log(p))), 9);
  expect(report.auc).toBeNull();
});

test.each([2, 5])("an even guess among %i classes costs the same on a long stream", (count) => {
  // The product of so many odds is far beyond the largest number.
  const labels = Array.from({ length: 5000 }, (_, i) => i % count);
  const model = classifier({ classes: labels.slice(0, count) });
  const online = evaluator(model);
  online.record(labels, new Float64Array(labels.length * model.outputs));
  expect(online.report().logLoss).toBeCloseTo(Math.log(count), 9);
});

test("regression: RMSE and MAE agree with their definitions", () => {
  const data = stream(400, (score) => 1000 + 50 * score);
  const { report, predictions } = evaluate(regressor, data, (model, x, y) => model.predict(x) - y);
  expect(report.rmse).toBeCloseTo(Math.sqrt(mean(predictions.map((error) => error * error))), 9);
  expect(report.mae).toBeCloseTo(mean(predictions.map(Math.abs)), 9);
  expect(report.errorRate).toBeNull();
});

test("a test changes no model, counts its base, and counts nothing when refused", () => {
  const { inputs, batch } = stream(300, (score) => score > 0);
  const base = classifier();
  base.learnBatch(batch);
  const personal = classifier({ base, budget: 1024 });
  const before = personal.save();
  const held = evaluator(personal);
  expect(refusal(() => held.testBatch({ ...batch, labels: batch.labels.with(9, "x") })).code).toBe(
    "INVALID_LABEL",
  );
  expect(held.report()).toMatchObject({ examples: 0, errorRate: null, auc: null });
  held.testBatch(batch);
  expect(held.report().errorRate).toBe(
    mean(inputs.map((x, i) => base.predict(x) !== batch.labels[i])),
  );
  expectSameBytes(personal.save(), before);
});
