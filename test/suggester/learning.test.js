import { expect, test } from "vitest";
import { readCommands } from "../../bench/lib/commands.js";
import { mean } from "../../bench/lib/report.js";
import { Random } from "../../src/structures/random.js";
import { suggester } from "../../targets/entries/suggester.js";
import { testWithData } from "../support/checks.js";
import { PlainSuggester } from "./plain.js";

/** Each item follows from the last with a chance that its place sets, and is otherwise any. */
function walk(length, itemCount) {
  const random = new Random(3);
  let last = 0;
  return Array.from({ length }, () => {
    const place = random.below(3);
    const context = { previous: `c${last}`, place: `p${place}` };
    const isHabit = random.uniform() < 0.3 + (0.6 * (last % 3)) / 2;
    last = isHabit ? (7 * last + 1) % itemCount : place + 3 * random.below(itemCount / 3);
    return { context, item: `c${last}` };
  });
}

/** What was offered for each step before it was learned. */
function play(budget, steps, limitOf = () => ({})) {
  const model = suggester({ budget });
  return steps.map(({ context, item }) => {
    const offered = model.suggest(context, 3, limitOf(item));
    model.learn(context, item);
    const place = offered.findIndex((each) => each.item === item);
    return { place, probability: offered[0]?.probability ?? 0 };
  });
}

const offeredRate = (guesses) => mean(guesses.map(({ place }) => +(place >= 0)));

test("with room for everything, it gives the plain version's probabilities", () => {
  const model = suggester({ budget: "16KiB" });
  const plain = new PlainSuggester(model.memory().parts.pool);
  const gaps = walk(1500, 12).flatMap(({ context, item }) => {
    const expected = plain.probabilities(context);
    const given = model.suggest(context);
    for (const each of [model, plain]) each.learn(context, item);
    return given.map((each) => Math.abs(each.probability - expected.get(each.item)));
  });
  expect(mean(gaps)).toBeLessThan(0.003);
  expect(Math.max(...gaps)).toBeLessThan(0.06);
});

test.each([
  ["all items", () => ({})],
  ["a typed prefix", (item) => ({ prefix: item.slice(0, 2) })],
])("among %s, the first is right about as often as it says", (_limit, limitOf) => {
  const guesses = play("4KiB", walk(4000, 30), limitOf).slice(1000);
  guesses.sort((a, b) => a.probability - b.probability);
  for (const start of [0, 1000, 2000]) {
    const third = guesses.slice(start, start + 1000);
    const excess = mean(third.map(({ place, probability }) => probability - (place === 0)));
    expect(Math.abs(excess)).toBeLessThan(0.08);
  }
});

test("a larger budget buys more", () => {
  const steps = walk(2500, 150);
  const [small, middle, large] = [512, 2048, 8192].map((bytes) => offeredRate(play(bytes, steps)));
  expect(middle).toBeGreaterThan(small + 0.03);
  expect(large).toBeGreaterThan(middle + 0.03);
});

testWithData(
  "offers people's next shell command in 1 KiB",
  () => {
    const rates = readCommands().map((steps) => offeredRate(play("1KiB", steps)));
    expect(mean(rates)).toBeGreaterThan(0.68);
  },
  180_000,
);
