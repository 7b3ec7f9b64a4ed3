import { deltoidFinder } from "../../src/analysis/deltoid-finder.js";
import { stream } from "../support/streams.js";

const rows = stream(400);

export const drivers = [{}, { variant: "count-min" }].map((options) => ({
  options,
  create: deltoidFinder,
  feed(model, from, to) {
    for (const { ids, y } of rows.slice(from, to)) {
      for (const id of ids) model.learn(id % 2 ? id : `item ${id}`, y ? "first" : "second");
    }
  },
  read: (model) => model.top(20),
  refusals: (model) => [
    () => model.learn(1.5, "first"),
    () => model.learn(-1, "first"),
    () => model.learn({}, "first"),
    () => model.learn("a", "third"),
    () => model.top("3"),
  ],
}));
