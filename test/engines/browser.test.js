import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { afterAll, expect } from "vitest";
import { classifier, load, ranker, sparse, suggester } from "../../dist/index.js";
import { MENU, nameOf } from "../../examples/browser/dishes.js";
import { CLI } from "../cli/support.js";
import { CHECKOUT, scratchFolder, unpackedPackage } from "../package/unpacked.js";
import { expectSameBytes } from "../support/checks.js";
import { CONFORMANCE_SOURCE, conformance } from "./conformance.js";
import { launchChromium, testInChromium as test } from "./web/chromium.js";
import { writeProbe } from "./web/probe.js";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".kl": "application/octet-stream",
};
const EXAMPLE = "/examples/browser/index.html";
const [TASTE_KEY, COMMANDS_KEY] = ["kilolearn-taste", "kilolearn-commands"];
const PHONE = { width: 375, height: 667 };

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
  const browser = await launchChromium();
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
  await page.waitForSelector("#offers li");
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

const textsOf = (page, selector) => page.locator(selector).allTextContents();
const storedIn = async (page, key) =>
  Buffer.from(await page.evaluate((name) => localStorage.getItem(name), key), "base64");
const shippedBase = () => readFileSync(join(site.folder, "dist/example/dinner-base.kl"));

async function reload(page) {
  await page.reload();
  await page.waitForSelector("#offers li");
}

async function reloadWith(page, key, bytes) {
  const entry = [key, Buffer.from(bytes).toString("base64")];
  await page.evaluate((pair) => localStorage.setItem(...pair), entry);
  await reload(page);
}

async function runCommand(page, letters) {
  await page.keyboard.press("Control+k");
  await page.keyboard.type(letters);
  await page.keyboard.press("Enter");
}

test("the example recommends from its base, learns a taste, and keeps it", async () => {
  const page = await visit();
  const first = () => page.textContent("#offers .name");
  await page.getByLabel("hot", { exact: true }).check();
  expect(await first()).toMatch("salad");
  await page.getByLabel("cold", { exact: true }).check();
  expect(await first()).toMatch("stew");

  const taste = ranker({ base: shippedBase(), budget: "1KiB" });
  for (let click = 0; click < 10; click++) {
    if (click === 5) await reload(page);
    const name = await first();
    const dish = MENU.find((each) => nameOf(each) === name);
    const isWanted = dish.main !== "stew";
    taste.learn({ evening: "cold" }, dish, isWanted);
    await page.getByRole("button", { name: `${isWanted ? "Yes" : "No"} to ${name}` }).click();
  }
  await reload(page);
  expectSameBytes(await storedIn(page, TASTE_KEY), taste.save());
  expect(await first()).toBe(nameOf(taste.rank({ evening: "cold" }, MENU, 1)[0].item));
  expect(await first()).not.toMatch("stew");
  expect(await textsOf(page, "#leanings li:has(.against) .name")).toContain("stew");

  const otherTab = await visit(page.context());
  await otherTab.focus("#offers .yes");
  for (const key of ["Enter", "Space"]) await otherTab.keyboard.press(key);
  await page.getByText("From 12 ratings").waitFor();
  await otherTab.click("#forget");
  await page.getByText("Nothing so far").waitFor();
});

test("the example's palette learns what follows what, by keyboard and by mouse", async () => {
  const page = await visit();
  const habits = suggester({ budget: "1KiB" });
  const round = ["Plan a hot evening", "Show other dishes", "Use dark colours"];
  for (let turn = 0; turn < 12; turn++) {
    await runCommand(page, round[turn % 3].slice(-11));
    habits.learn({ previous: turn > 0 ? round[(turn - 1) % 3] : "none" }, round[turn % 3]);
  }
  await reload(page);
  expectSameBytes(await storedIn(page, COMMANDS_KEY), habits.save());

  await page.click("#open-palette");
  await page.getByRole("option", { name: round[0] }).click();
  expect(await page.isChecked("[value=hot]")).toBe(true);
  for (const expected of round.slice(1)) {
    // The button has the focus again, so Enter opens the palette and then runs its first command.
    await page.keyboard.press("Enter");
    expect(await page.textContent("[aria-selected=true] .name")).toBe(expected);
    await page.keyboard.press("Enter");
  }
  expect(await page.evaluate("document.documentElement.style.colorScheme")).toBe("dark");

  await runCommand(page, "no such");
  expect(await page.textContent("#no-command")).toMatch("No command");
  await page.fill("#query", "plan");
  await page.keyboard.press("ArrowUp");
  expect(await page.textContent("[aria-selected=true] .name")).toBe("Plan a busy evening");
  await page.keyboard.press("Escape");
  expect(await page.isVisible("#palette")).toBe(false);
  expect(await page.textContent("#habits-size")).toMatch("15 commands");
});

test("the example gets over a damaged model, and keeps a taste from another base", async () => {
  const page = await visit();
  const taste = ranker({ base: ranker(), budget: "1KiB" });
  taste.learn({ evening: "hot" }, MENU[0], true);
  await reloadWith(page, TASTE_KEY, taste.save());
  await reloadWith(page, COMMANDS_KEY, suggester().save().subarray(0, 100));
  expect(await page.textContent("#notice")).toMatch(/^Your commands could not be read.*cut off/);
  await runCommand(page, "yes");
  expect(await page.textContent("#ratings")).toMatch("From 2 ratings");
  expect(await page.textContent("#notice")).toBe("");
});

test("the example fits a phone, and needs no font beyond ASCII", async () => {
  const page = await visit();
  await page.setViewportSize(PHONE);
  await page.click("#offers .yes");
  await page.click("#open-palette");
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(PHONE.width);
  const { x, width } = await page.locator("#palette").boundingBox();
  expect([x >= 0, x + width <= PHONE.width]).toEqual([true, true]);
  expect(await page.textContent("body")).toMatch(/^[\n -~]+$/);
});

test("a sweep's charts are whole and legible on a phone, and people's names are text", async () => {
  const page = await visit();
  const name = "<img src=x>".repeat(9);
  const rows = Array.from({ length: 600 }, (_, i) => `${i % 4 || name},d${i % 7},${i % 7 < i % 4}`);
  writeFileSync(join(site.folder, "log.csv"), `user,dish,label\n${rows.join("\n")}`);
  for (const flags of ["--methods packed,hashing:variant=strong --seeds 1", "--by user"]) {
    const words = `sweep log.csv --html report.html ${flags}`.split(" ");
    execFileSync(process.execPath, [CLI, ...words], { cwd: site.folder, stdio: "pipe" });
    await page.setViewportSize(PHONE);
    await page.goto("/report.html");
    expect(await page.textContent("pre")).toMatch(/^kilolearn train log.csv .*--budget \d+/);
    const boxes = await page
      .locator("svg:visible text")
      .evaluateAll((texts) => texts.map((text) => text.getBoundingClientRect().toJSON()));
    expect(boxes.length).toBeGreaterThan(10);
    const isWhole = ({ left, right }) => left >= 16 && right <= PHONE.width - 16;
    expect(boxes.filter((box) => !isWhole(box) || box.height < 12)).toEqual([]);
  }
  await page.click("summary");
  expect(await textsOf(page, "details bdi")).toContain(name);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(PHONE.width);
});
