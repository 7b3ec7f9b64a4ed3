// What the types of the client and of the services give and refuse. The mistakes are compiled, and never run.

import assert from "node:assert/strict";
import { mkdtempSync } from "node:fs";
import { load as loadAny, ranker } from "kilolearn";
import { modelClient, ServiceError, text } from "kilolearn/client";
import { modelService as workerService } from "kilolearn/cloudflare";
import { clientToken, modelService } from "kilolearn/deno";
import { load } from "kilolearn/ranker";

const secret = "a-secret-of-some-length";
const base = ranker().save();
const models = {
  "feed:": { method: "ranker", base, budget: "1KiB" },
  "price:": { regression: true },
  "mail:": { classes: ["ham", "spam"] },
};
const handle = modelService({ directory: mkdtempSync("models-"), token: secret, models });
workerService({ models, origins: ["https://example.com"], idleSeconds: 60, requestsPerMinute: 9 });

const service = modelClient({
  url: "http://127.0.0.1",
  token: (key) => clientToken(secret, key, { expiresAt: new Date(Date.now() + 60_000) }),
  fetch: (url, init) => handle(new Request(url, init)),
});
const feed = service.ranker("feed:17");
const mail = service.classifier<"ham" | "spam">("mail:17");

await feed.learn({ query: text("What to cook") }, "recipes", true);
const section: "news" | "recipes" = (await feed.rank({}, ["news", "recipes"], 1))[0].item;
const offline = await feed.download(load, { base });
assert.equal(offline.rank({}, ["news", "recipes"])[0].item, section);
await mail.learnAll([{ input: "Win a prize", label: "spam" }]);
const verdicts: ("ham" | "spam")[] = [
  (await mail.predict("A prize")).label,
  (await mail.download(loadAny)).predict("A prize"),
];
assert.deepEqual(verdicts, ["spam", "spam"]);
const price: number = await service.regressor("price:17").predict({ rooms: 3 });
assert.equal(price, 0);
await assert.rejects(
  feed.delete(),
  (error) => error instanceof ServiceError && error.status === 403,
);

export function mistakes(): void {
  // @ts-expect-error
  mail.learn("Win a prize", "sapm");
  // @ts-expect-error
  feed.predict({});
  // @ts-expect-error
  feed.learnAll([{ item: "news" }]);
  // @ts-expect-error
  clientToken(secret, "key", {});
  // @ts-expect-error
  clientToken(secret, "key", { expiresAt: 0, allow: ["learn"] });
}
