// KILOLEARN_TOKEN=... deno run --allow-net=127.0.0.1 --allow-env=KILOLEARN_TOKEN,PORT \
//   --allow-read=models --allow-write=models server.ts
import { modelService } from "kilolearn/deno";

const handler = modelService({
  directory: "models",
  token: Deno.env.get("KILOLEARN_TOKEN"),
  model: { budget: "8KiB", names: true },
  // Keys that start with one of these have another kind of model.
  models: {
    "topic:": { classesMax: 3 },
    "price:": { regression: true },
    "feed:": { method: "ranker" },
    "next:": { method: "suggester", budget: "2KiB" },
  },
});

Deno.serve({ hostname: "127.0.0.1", port: Number(Deno.env.get("PORT") ?? 8000) }, handler);
