import { expect, test } from "vitest";
import { emptyScratch, reserve } from "../../src/memory/scratch.js";
import { classifier } from "../../targets/entries/index.js";
import { baseFor, GESTURES, TASKS } from "./people.js";

// The rules of docs/methods/personal.md in plain doubles, with room for every weight and every row.

const sum = (values) => values.reduce((a, b) => a + b, 0);
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const softmax = (scores) => scores.map((own) => 1 / sum(scores.map((s) => Math.exp(s - own))));
const PLACES = [-1, 0, 1, 2];

class PlainPart {
  rows = [];
  losses = PLACES.map(() => 0);
  variety = 0;
  lead = 0;
  gate = 0;

  constructor(classes, columns) {
    this.classes = Array.from({ length: classes }, () => ({
      bias: { mean: 0, precision: 0 },
      weights: Array.from({ length: columns }, () => ({ evidence: 0, precision: 0 })),
      count: 0,
      deficit: 0,
    }));
  }

  get prior() {
    const beliefs = softmax(PLACES.map((place, i) => -this.losses[i] - 3 * Math.abs(place)));
    return 0.06 * 8 ** sum(beliefs.map((belief, i) => belief * PLACES[i]));
  }

  get usualGate() {
    return clamp(3 * (this.lead - 0.5), 0, 2.5);
  }

  read(start, columns) {
    const row = columns.map((z) => clamp(Math.round(32 * z), -127, 127) / 32);
    const x = columns.map((z) => clamp(z, -4, 4) * Math.sqrt(3 / columns.length));
    const seen = this.classes.filter(({ count }) => count > 0).length / this.classes.length;
    const near = this.classes.map(() => 0);
    const reach = Math.max(0.6, (0.3 * sum(row.map((z) => z * z))) / row.length);
    for (const kept of this.rows) {
      const distance = sum(row.map((z, i) => (z - kept.row[i]) ** 2)) / row.length;
      near[kept.label] += (1 + distance / reach) ** -8;
    }
    const votes = near.map((own) => own / (sum(near) + 0.01 + 0.3 * (1 - seen)));
    const strength =
      Math.max(0, this.usualGate + this.gate) * Math.max(Math.sqrt(this.variety), seen ** 2);
    const scoresAt = (prior, trust) =>
      this.classes.map(({ bias, weights, deficit }, k) => {
        const terms = weights.map((w, i) => (x[i] * w.evidence) / (w.precision + 1 / prior));
        const lift = 6 * Math.max(0, deficit - 2);
        return start[k] + (strength + lift) * votes[k] + trust * (bias.mean + sum(terms));
      });
    const trust = (this.variety ** 2 * seen * this.rows.length) / (this.rows.length + 6);
    return { row, x, votes, scoresAt, scores: scoresAt(this.prior, trust) };
  }

  move({ bias, weights }, x, prior, residual, curvature) {
    const spreads = weights.map((w, i) => x[i] ** 2 / (w.precision + 1 / prior));
    const total = sum(spreads) + 1 / (bias.precision + 1 / 3);
    const biasShare = 1 / (1 + curvature * sum(spreads));
    bias.precision += biasShare * curvature;
    bias.mean += (biasShare * residual) / (bias.precision + 1 / 3);
    for (const [i, w] of weights.entries()) {
      const share = 1 / (1 + curvature * (total - spreads[i]));
      const mean = w.evidence / (w.precision + 1 / prior);
      w.evidence += share * (residual * x[i] + curvature * x[i] ** 2 * mean);
      w.precision += share * curvature * x[i] ** 2;
    }
  }

  learn(start, columns, label) {
    const { row, x, votes, scoresAt } = this.read(start, columns);
    const { prior, usualGate } = this;
    const examples = this.rows.length;
    const streak = examples - this.rows.findLastIndex((kept) => kept.label !== label);
    const novelty = Math.min(1, 6 / streak) ** 2;
    const costs = PLACES.map((place) => -Math.log(softmax(scoresAt(0.06 * 8 ** place, 1))[label]));
    this.losses = costs.map((cost, i) => 0.99 * this.losses[i] + Math.min(8, novelty * cost));
    const chances = softmax(scoresAt(prior, 1));
    const residuals = chances.map((chance, k) => (k === label) - chance);
    for (const [k, chance] of chances.entries()) {
      const curvature = Math.max(chance * (1 - chance), Math.abs(residuals[k]) / 4);
      this.move(this.classes[k], x, prior, residuals[k], curvature);
    }
    const agreement = sum(residuals.map((residual, k) => residual * votes[k]));
    this.gate = clamp(this.gate + 0.05 * novelty * agreement, -usualGate, 8);
    this.variety += (novelty - this.variety) / (examples + 1);
    const [best, own] = [Math.max(...start), this.classes[label]];
    this.lead += (best - sum(start) / start.length - this.lead) / Math.min(examples + 2, 32);
    own.deficit += (best - start[label] - own.deficit) / (++own.count + 1);
    this.rows.push({ row, label });
  }
}

test.each(["packed", "net"])(
  "on %s, a part with room for everything is the plain one",
  (method) => {
    const base = baseFor("classes", method);
    const model = classifier({ base, budget: "32KiB" });
    const plain = new PlainPart(GESTURES.length, 8);
    const { own } = TASKS.classes;
    const scratch = emptyScratch();
    reserve(scratch, 8);
    for (const { x, y } of [
      ...own.slice(0, 50),
      ...own.filter((row) => row.y === "tap").slice(-12),
    ]) {
      const example = {
        ids: Uint32Array.from(x.keys()),
        values: Float32Array.from(x),
        start: 0,
        end: 8,
      };
      base.learner.readColumns(example, scratch);
      const columns = [...scratch.doubles.subarray(0, 8)];
      const scores = [...base.scoresOf(x).subarray(0, GESTURES.length)];
      const [first, second] = scores.toSorted((a, b) => b - a);
      const stretch = 1 + (first - second) / 4;
      const start = scores.map((score) => score / stretch);
      const expected = softmax(plain.read(start, columns).scores.map((score) => score * stretch));
      for (const [k, chance] of [...model.probabilities(x).values()].entries())
        expect(chance).toBeCloseTo(expected[k], 4);
      model.learn(x, y);
      plain.learn(start, columns, GESTURES.indexOf(y));
    }
  },
);
