import { ranker } from "../../runtime/methods/ranker.js";
import { stream } from "../support/streams.js";

const ids = Array.from({ length: 12 }, (_, i) => `item ${i}`);
const records = ids.map((id, i) => ({ id, tags: [`t${i % 3}`, `t${i % 5}`], price: 10 + i * i }));
const rounds = stream(400).map(({ ids: tags, y }, i) => ({
  context: { tags: tags.map(String), hour: i % 24, wind: i % 5 === 0 ? null : (i * 37) % 101 },
  wanted: y ? 0 : 1,
}));

function driver(options, items) {
  const [{ context }] = rounds;
  return {
    options,
    create: ranker,
    feed(model, from, to) {
      for (const { context, wanted } of rounds.slice(from, to)) {
        const { index, item } = model.choose(context, items);
        model.learn(context, item, index % 3 === wanted);
      }
    },
    read: (model) => [
      model.top(20),
      rounds
        .slice(0, 5)
        .map(({ context }, i) => [
          model.rank(context, items),
          model.choose(context, items, i),
          model.explain(context, items[i]),
        ]),
    ],
    refusals: (model) => [
      () => model.learn({ a: "b", c: Number.NaN }, items[0], true),
      () => model.learn(context, { price: Number.POSITIVE_INFINITY }, true),
      () => model.learn(null, items[0], true),
      () => model.learn(context, undefined, true),
      () => model.learn(context, items[0], 2),
      () => model.learn(context, items[0]),
      () => model.rank(context, "items"),
      () => model.rank(context, items, -1),
      () => model.choose(context, []),
      () => model.choose(context, items, {}),
      () => model.top(1.5),
    ],
  };
}

export const drivers = [driver({}, ids), driver({ halfLife: 50, names: true }, records)];
