import { suggester } from "../../src/models/suggester.js";
import { stream } from "../support/streams.js";

const steps = stream(400).map(({ ids, y }, i) => ({
  context: {
    previous: `item ${(i * 7) % 5}`,
    tags: ids.slice(0, 4).map(String),
    hour: i % 24,
    note: i % 5 === 0 ? null : `Note ${y}`,
  },
  item: i % 6 === 0 ? `rare é😀 ${i}` : `item ${y ? 9 : i % 5}`,
}));

function driver(options) {
  const [{ context }] = steps;
  return {
    options,
    create: suggester,
    feed(model, from, to) {
      for (let i = from; i < to; i++) {
        model.learn(steps[i].context, steps[i].item);
        if (i % 97 === 96) model.forget("item 2");
      }
    },
    read: (model) => [
      model.items,
      steps
        .slice(0, 5)
        .map(({ context }) => [
          model.suggest(context, 5),
          model.suggest(context, 3, { prefix: "rare" }),
          model.suggest(context, 3, { among: ["item 1", "item 9", "another"] }),
        ]),
    ],
    refusals: (model) => [
      () => model.learn({ a: "b", c: Number.NaN }, "new"),
      () => model.learn(null, "new"),
      () => model.learn(context),
      () => model.learn(context, 7),
      () => model.learn({ fresh: "field" }, "x".repeat(10000)),
      () => model.suggest(context, -1),
      () => model.suggest(context, 3, { among: "item 1" }),
      () => model.suggest(context, 3, { among: [1] }),
      () => model.suggest(context, 3, { prefix: 1 }),
      () => model.suggest(context, 3, { prefx: "i" }),
      () => model.forget(undefined),
    ],
  };
}

export const drivers = [driver({}), driver({ fields: { note: "text", hour: "category" } })];
