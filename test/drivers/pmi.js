import { pairFinder } from "../../src/analysis/pair-finder.js";
import { stream } from "../support/streams.js";

const passages = stream(400, { nonZeros: 6 }).map(({ ids }, i) => {
  const words = ids.map((id) => `w${id}`);
  return i % 2 ? words : words.join(" ");
});

export const drivers = [
  {
    options: { window: 2, negatives: 2 },
    create: pairFinder,
    feed(model, from, to) {
      for (const passage of passages.slice(from, to)) model.learn(passage);
    },
    read: (model) => model.top(20),
    refusals: (model) => [
      () => model.learn(["a", "b", 3]),
      () => model.learn(null),
      () => model.learn({ a: "b" }),
      () => model.top(0.5),
    ],
  },
];
