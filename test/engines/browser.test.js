import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { delimiter, extname, join } from "node:path";
import { afterAll, expect } from "vitest";
import { classifier, load, sparse } from "../../dist/index.js";
import { CHECKOUT, scratchFolder, unpackedPackage } from "../package/unpacked.js";
import { expectSameBytes, testNeeding } from "../support/checks.js";
import { CONFORMANCE_SOURCE, conformance } from "./conformance.js";
import { writeProbe } from "./web/probe.js";

const CHROMIUM =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const EXAMPLE = "/examples/browser/index.html";
const STORAGE_KEY = "kilolearn-dinner";

const present = CHROMIUM && existsSync(new URL("node_modules/playwright-core", import.meta.url));
const test = (name, body) =>
  testNeeding(present, "chromium, and npm ci in test/engines", name, body);

/** The example beside the packed package's dist/, served on loopback, and a browser to visit it. */
async function start() {
  const folder = scratchFolder();
  cpSync(join(unpackedPackage().root, "dist"), join(folder, "dist"), { recursive: true });
  cpSync(join(CHECKOUT, "examples/browser"), join(folder, "examples/browser"), { recursive: true });
  const server = createServer((request, response) => {
    const path = join(folder, new URL(request.url, "http://127.0.0.1").pathname);
    const type = existsSync(path) && TYPES[extname(path)];
    if (type) response.writeHead(200, { "Content-Type": type }).end(readFileSync(path));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { chromium } = createRequire(import.meta.url)("playwright-core");
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: FLAGS });
  return { folder, server, browser, baseURL: `http://127.0.0.1:${server.address().port}` };
}

let site;
afterAll(async () => {
  await site?.browser.close();
  site?.server.close();
});

/** The example page, with storage of its own unless it is another tab of `context`. */
async function visit(context) {
  site ??= await start();
  const page = await (
    context ?? (await site.browser.newContext({ baseURL: site.baseURL }))
  ).newPage();
  await page.goto(EXAMPLE);
  return page;
}

for (const [file, methods] of [["index.js"], ["browser/kilolearn.min.js", ["packed"]]]) {
  test(`dist/${file} gives Node's bytes, on WASM`, async () => {
    const page = await visit();
    const check = writeProbe(site.folder, `/dist/${file}`, methods);
    check(await page.evaluate('import("/probe.js").then((probe) => probe.default())'));
  });
}

test("under a policy that forbids WASM, a model learns the same bytes in JavaScript", async () => {
  const page = await visit();
  writeFileSync(
    join(site.folder, "strict.html"),
    `<meta http-equiv="Content-Security-Policy" content="script-src 'self'">
    <body><script type="module" src="strict.js"></script>`,
  );
  writeFileSync(
    join(site.folder, "strict.js"),
    `import * as library from "/dist/browser/kilolearn.min.js";
    ${CONFORMANCE_SOURCE}
    const result = [library.classifier().engine, conformance(library, { budget: 2048 }, 200)];
    document.body.textContent = JSON.stringify(result);`,
  );
  await page.goto("/strict.html");
  expect(JSON.parse(await page.textContent("body"))).toEqual([
    "js",
    conformance({ classifier, load, sparse }, { budget: 2048 }, 200),
  ]);
});

test("the example learns from clicks, shows its model, and keeps it across reloads", async () => {
  const page = await visit();
  const model = classifier({ budget: "2KiB", names: 512 });
  for (let click = 0; click < 6; click++) {
    if (click === 3) await page.reload();
    model.learn(await page.locator("#traits li").allTextContents(), click % 2 === 0);
    await page.click(click % 2 === 0 ? "#like" : "#dislike");
  }
  await page.reload();
  const stored = await page.evaluate((key) => localStorage.getItem(key), STORAGE_KEY);
  expectSameBytes(Buffer.from(stored, "base64"), model.save());
  expect(await page.locator("#top .name").allTextContents()).toEqual(
    model.top(8).map(({ name }) => name),
  );
  expect(await page.textContent("#bytes")).toMatch(`${model.memory().totalBytes} of 2048 bytes`);

  const otherTab = await visit(page.context());
  await otherTab.click("#like");
  await page.getByText("From 7 ratings").waitFor();
  await otherTab.click("#forget");
  await page.getByText("Nothing so far").waitFor();
});

test("the example shows names as text, and gets over a damaged model", async () => {
  const page = await visit();
  const reloadWith = async (bytes) => {
    const entry = [STORAGE_KEY, Buffer.from(bytes).toString("base64")];
    await page.evaluate((pair) => localStorage.setItem(...pair), entry);
    await page.reload();
  };
  const model = classifier({ names: true });
  model.learn(["<b>bold</b>"], true);
  await reloadWith(model.save());
  expect(await page.textContent("#top .name")).toBe("<b>bold</b>");

  await reloadWith(model.save().subarray(0, 100));
  expect(await page.textContent("#notice")).toMatch("cut off");
  await page.click("#like");
  expect(await page.textContent("#examples")).toBe("From 1 rating");
});
