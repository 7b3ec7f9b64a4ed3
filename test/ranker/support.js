import { Random } from "../../src/structures/random.js";

export const DISHES = ["soup", "salad", "curry", "cake"];

export const mean = (numbers) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;

export function times(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Each of four moods wants one dish. The other field says nothing. */
export function diners(count, seed = 1) {
  const random = new Random(seed);
  return times(count, () => {
    const mood = random.below(DISHES.length);
    return { context: { mood: `m${mood}`, table: `t${random.below(5)}` }, wanted: DISHES[mood] };
  });
}

/** Lets a model choose and learn. Returns each round's reward. */
export function serve(model, rounds, items = DISHES) {
  return rounds.map((round) => {
    const { item } = model.choose(round.context, round.items ?? items);
    model.learn(round.context, item, item === round.wanted);
    return +(item === round.wanted);
  });
}

/** Each item's `probability`, from as many draws as it takes to see all of them. */
export function statedChances(model, context, items) {
  const stated = new Map();
  for (let nonce = 0; stated.size < items.length; nonce++) {
    const { index, probability } = model.choose(context, items, nonce);
    stated.set(index, probability);
  }
  return items.map((_, index) => stated.get(index));
}
