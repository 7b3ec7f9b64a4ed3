// KILOLEARN_TOKEN=... HOST=127.0.0.1 KV_PATH=models.db deno run --unstable-kv --allow-net=127.0.0.1 \
//   --allow-env=KILOLEARN_TOKEN,KV_PATH,HOST,PORT --allow-read=. --allow-write=. kv-server.ts
import { modelService } from "kilolearn/deno";

const handler = modelService({
  // Without a path this is the host's database, as on Deno Deploy.
  kv: await Deno.openKv(Deno.env.get("KV_PATH")),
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

Deno.serve({ hostname: Deno.env.get("HOST"), port: Number(Deno.env.get("PORT") ?? 8000) }, handler);
