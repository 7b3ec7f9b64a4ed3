import { modelService } from "kilolearn/cloudflare";

const { ModelObject, worker } = modelService({
  model: { budget: "8KiB", names: true },
  // Keys that start with one of these have another kind of model.
  models: {
    "topic:": { classesMax: 3 },
    "price:": { regression: true },
    "feed:": { method: "ranker" },
    "next:": { method: "suggester", budget: "2KiB" },
  },
});

export { ModelObject };
export default worker;
