import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { ranker, text } from "../../dist/index.js";
import { unpackedPackage } from "../package/unpacked.js";
import { launchChromium, testInChromium as test } from "./web/chromium.js";
import { client, ROUTES } from "./web/client.js";
import { badTokens, tokenFor } from "./web/tokens.js";
import { buildInspected, copyOfExample, killWorkers, serve } from "./web/worker.js";

// A page on one loopback origin calls the example for browsers, in workerd on another.

/** Lets a page import the packed package's files by their import paths. */
const PAGE = `<!doctype html><script type="importmap">
  { "imports": { "kilolearn/client": "/dist/client.js", "kilolearn/ranker": "/dist/ranker.js" } }
</script><script>const importPath = (path) => import(path);</script>`;

const closers = [killWorkers];
afterAll(() => Promise.all(closers.map((close) => close())));

async function startSite() {
  const site = createServer(({ url }, response) => {
    const isScript = /^\/dist\/[\w/-]+\.js$/.test(url);
    response.writeHead(200, { "Content-Type": isScript ? "text/javascript" : "text/html" });
    response.end(isScript ? readFileSync(join(unpackedPackage().root, url)) : PAGE);
  });
  await once(site.listen(0, "127.0.0.1"), "listening");
  closers.push(() => site.close());
  return `http://127.0.0.1:${site.address().port}`;
}

async function start() {
  const [origin, folder] = [await startSite(), copyOfExample()];
  const example = join(folder, "browser.ts");
  writeFileSync(example, readFileSync(example, "utf8").replace("https://example.com", origin));
  const worker = await serve(await buildInspected(folder, "browser.js"));
  const browser = await launchChromium();
  closers.push(() => browser.close());
  const page = await browser.newPage();
  await page.goto(origin);
  return { worker, browser, page, url: `${worker.url}/api` };
}

let started;
const setting = () => (started ??= start());

test("a page learns and ranks with a client token, and then ranks offline", async () => {
  const { page, url } = await setting();
  const sections = ["news", "sport", "recipes"];
  const result = await page.evaluate(
    async ({ url, token, sections }) => {
      const { modelClient, text } = await importPath("kilolearn/client");
      const feed = modelClient({ url, token }).ranker("reader");
      const context = { hour: 20, query: text("What to cook") };
      const shown = [];
      for (let visit = 0; visit < 20; visit++) {
        const { item } = await feed.choose(context, sections, visit);
        await feed.learn(context, item, item === "recipes");
        shown.push(item);
      }
      const offline = await feed.download((await importPath("kilolearn/ranker")).load);
      const online = await feed.rank(context, sections);
      return {
        shown,
        online,
        offline: offline.rank(context, sections),
        bytes: [...offline.save()],
      };
    },
    { url, token: await tokenFor("reader"), sections },
  );
  const [local, context] = [ranker(), { hour: 20, query: text("What to cook") }];
  for (const [visit, item] of result.shown.entries()) {
    expect(item).toBe(local.choose(context, sections, visit).item);
    local.learn(context, item, item === "recipes");
  }
  const ranked = local.rank(context, sections);
  expect(ranked[0].item).toBe("recipes");
  expect(result).toMatchObject({ online: ranked, offline: ranked, bytes: [...local.save()] });
});

test("a token that is expired, altered, unsigned or another key's is refused on every route", async () => {
  const { worker, page, url } = await setting();
  const example = { item: "news", reward: true };
  await client({ url }, "guarded").learn(example);
  const stored = await worker.stored("guarded");
  expect(stored).not.toBe("");
  for (const [token, status, code] of await badTokens("guarded")) {
    const refusals = await page.evaluate(
      ({ url, token, routes, body }) =>
        Promise.all(
          routes.map(async ([method, route]) => {
            const headers = {
              Authorization: `Bearer ${token}`,
              "Content-Type": "application/json",
            };
            const init = { method, headers, body: method === "POST" ? body : undefined };
            const response = await fetch(`${url}/models/guarded${route}`, init);
            return [response.status, (await response.json()).error.code];
          }),
        ),
      { url, token, routes: ROUTES, body: JSON.stringify(example) },
    );
    expect(refusals).toEqual(ROUTES.map(() => [status, code]));
  }
  expect(await worker.stored("guarded")).toBe(stored);
});

const learnOnce = async ({ url, token, key }) => {
  const { modelClient } = await importPath("kilolearn/client");
  const feed = modelClient({ url, token, attemptsMax: 1 }).ranker(key);
  return feed.learn({}, "news", true).catch((error) => ({ ...error }));
};

test("a page can read how long to wait", async () => {
  const { page, url } = await setting();
  const [key, token] = ["eager", await tokenFor("eager")];
  for (let i = 0; i < 120; i++) await (await client({ url }, key).get("/top")).json();
  const { code, retryAfterSeconds } = await page.evaluate(learnOnce, { url, token, key });
  expect([code, retryAfterSeconds >= 1 && retryAfterSeconds <= 60]).toEqual(["RATE_LIMITED", true]);
});

test("a page of an origin that is not listed cannot call, even with a token", async () => {
  const { worker, browser, url } = await setting();
  const page = await browser.newPage();
  await page.goto(await startSite());
  const [key, token] = ["stranger", await tokenFor("stranger")];
  expect((await page.evaluate(learnOnce, { url, token, key })).code).toBe("UNREACHABLE");
  expect(await worker.holds(key)).toBe(false);
});
