import fc from "fast-check";
import { expect, test } from "vitest";
import { classifier, load, sparse } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { stream } from "../support/streams.js";

/** A model whose score for `withMargin(margin)` is that margin. */
function identityModel(options) {
  const model = classifier({
    method: "flls",
    variant: "hard-margin",
    unitLength: false,
    ...options,
  });
  model.learn(sparse([1]), true);
  return model;
}
const withMargin = (margin) => sparse([1], [margin]);

function shareAsked(count, ask) {
  return Array.from({ length: count }, (_, i) => ask(i)).filter(Boolean).length / count;
}

test.each([
  [0, 1],
  [1, 1],
  [-3, 1],
  [2, 0.25],
  [-2, 8],
])("a margin of %d with smoothing %d is asked about as often as FLLS says", (margin, smoothing) => {
  const model = identityModel();
  const share = shareAsked(4000, () => model.shouldAsk(withMargin(margin), smoothing));
  expect(Math.abs(share - smoothing / (smoothing + Math.abs(margin)))).toBeLessThan(0.02);
});

test("with many classes, the margin is the lead of the best over the second", () => {
  const model = classifier({
    method: "regularized-pa",
    variant: "objective",
    classes: ["a", "b", "c"],
  });
  model.learn(["word"], "a");
  expect(shareAsked(4000, () => model.shouldAsk(["word"]))).toBeCloseTo(1 / 1.5, 1);
});

test("the labels asked for stay within 32 of `labelShare`, whatever the margins", () => {
  const margins = fc.array(fc.constantFrom(0, 1e-30, 0.01, -1, 50, 3e38), {
    minLength: 1,
    maxLength: 5,
  });
  const property = fc.property(
    fc.constantFrom(0.0001, 0.1, 0.5, 0.9, 1),
    margins,
    (labelShare, phases) => {
      const model = identityModel({ labelShare });
      let balance = 0;
      let furthest = 0;
      for (const margin of phases) {
        for (let i = 0; i < 200; i++) {
          balance += labelShare - model.shouldAsk(withMargin(margin));
          furthest = Math.max(furthest, Math.abs(balance));
        }
      }
      expect(furthest).toBeLessThanOrEqual(labelShare === 1 ? 0 : 32.001);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("with a `labelShare`, the labels go to the unsure examples", () => {
  const model = identityModel({ labelShare: 0.1 });
  const asked = [0, 0];
  for (let i = 0; i < 4000; i++) asked[i % 2] += model.shouldAsk(withMargin(i % 2 ? 4 : 0.5));
  expect(asked[0]).toBeGreaterThan(25 * asked[1]);
  expect(Math.abs(asked[0] + asked[1] - 400)).toBeLessThan(8);
});

test.each(["flls", "packed"])(
  "%s learns more from the labels it asks for than from as many others",
  (method) => {
    const mistakes = { asked: 0, others: 0 };
    for (let seed = 1; seed <= 4; seed++) {
      const [asked, others] = [0, 1].map(() => classifier({ method, seed, labelShare: 0.1 }));
      for (const [i, { x, y }] of stream(2500, { seed, features: 40, nonZeros: 12 }).entries()) {
        mistakes.asked += asked.predict(x) !== y;
        mistakes.others += others.predict(x) !== y;
        if (asked.shouldAsk(x)) asked.learn(x, y);
        if (i % 10 === 0) others.learn(x, y);
      }
    }
    expect(mistakes.asked).toBeLessThan(0.9 * mistakes.others);
  },
);

test.each([undefined, 0.3])(
  "a saved model asks as it would have, with labelShare %s",
  (labelShare) => {
    const model = identityModel({ labelShare });
    const answers = (each) => Array.from({ length: 300 }, () => each.shouldAsk(withMargin(1)));
    const first = answers(model);
    const resumed = load(model.save());
    const second = answers(model);
    expect(answers(resumed)).toEqual(second);
    expect(second).not.toEqual(first);
    expect(answers(identityModel({ labelShare, seed: 2 }))).not.toEqual(first);
  },
);

test("a refused question changes nothing", () => {
  const model = identityModel({ labelShare: 0.1 });
  const before = model.save();
  for (const smoothing of [0, -1, Number.NaN, "1"]) {
    expect(refusal(() => model.shouldAsk(withMargin(1), smoothing)).code).toBe("INVALID_OPTION");
  }
  refusal(() => model.shouldAsk({ a: Number.NaN }));
  expectSameBytes(model.save(), before);
});
