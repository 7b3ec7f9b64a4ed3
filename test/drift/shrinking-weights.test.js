import fc from "fast-check";
import { expect, test } from "vitest";
import { classifier, load, sparse } from "../../targets/entries/index.js";

const weightsFor = (options) =>
  classifier({ method: "regularized-pa", classesMax: 3, ...options }).learner.weights;
const IDS = [0, 1, 2, 3, 2654435769 + 9, 4294967295];
const fraction = fc.integer({ min: 1, max: 1000 }).map((count) => count / 1000);

test("scaling and thresholding lazily gives the weights and norm of doing it to each", () => {
  const action = fc.record({
    id: fc.constantFrom(...IDS),
    output: fc.nat(2),
    change: fraction.map((share) => 8 * share - 4),
    factor: fc.oneof(fraction, fc.constantFrom(1, 1, 1, 1e-19, 0)),
    amount: fraction.map((share) => share ** 4),
  });
  const property = fc.property(fc.array(action, { minLength: 40, maxLength: 120 }), (actions) => {
    const weights = weightsFor();
    let plain = new Array(3 * IDS.length).fill(0);
    for (const { id, output, change, factor, amount } of actions) {
      weights.add(id, output, change);
      weights.scale(factor);
      weights.softThreshold(amount);
      plain[3 * IDS.indexOf(id) + output] += change;
      plain = plain.map((w) => Math.sign(w) * Math.max(0, factor * Math.abs(w) - amount));
      const held = plain.map(() => 0);
      for (const k of [0, 1, 2]) {
        weights.each(k, (each, weight) => {
          held[3 * IDS.indexOf(each) + k] = weight;
        });
      }
      expect(Math.max(...plain.map((w, i) => Math.abs(w - held[i])))).toBeLessThan(1e-4);
      expect(weights.l1Norm()).toBeCloseTo(
        plain.reduce((sum, w) => sum + Math.abs(w), 0),
        3,
      );
      expect(weights.isConsistent()).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("the norms are right again once a huge weight has gone", () => {
  const weights = weightsFor();
  weights.add(1, 0, 0.5);
  weights.add(2, 0, 2 ** 100);
  weights.add(2, 0, -(2 ** 100));
  weights.scale(1);
  expect([weights.size(), weights.l1Norm(), weights.squaredNorm()]).toEqual([1, 0.5, 0.25]);
});

test("every state that wild examples and settings reach can be loaded", () => {
  const magnitude = fc.integer({ min: -44, max: 38 }).map((power) => 10 ** power);
  const value = fc.oneof(
    fraction,
    fraction.map((share) => -share),
    magnitude,
  );
  const row = fc.tuple(
    fc.dictionary(fc.nat(9).map(String), value),
    fc.nat(2),
    fc.constantFrom(1, 1e-6, 1e6),
  );
  const options = fc.record({
    variant: fc.constantFrom("soft-margin", "objective", "l2-constraint", "l1-constraint"),
    radius: fc.constantFrom(0.001, 1, 20, 1e12),
    l2: fc.constantFrom(0, 0.1, 1000),
    pruning: fc.constantFrom(0, 0.001),
    features: fc.constantFrom(1, 5, 0),
    unitLength: fc.boolean(),
  });
  const property = fc.property(
    options,
    fc.array(row, { minLength: 25, maxLength: 40 }),
    (own, rows) => {
      let model = classifier({
        method: "regularized-pa",
        classes: [0, 1, 2],
        budget: 1024,
        ...own,
      });
      for (const [features, label, weight] of rows) {
        model.learn(
          sparse(Object.keys(features).map(Number), Object.values(features)),
          label,
          weight,
        );
        model = load(model.save());
      }
      expect(model.examples).toBe(rows.length);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});
