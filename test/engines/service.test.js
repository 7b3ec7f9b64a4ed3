import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { modelService as workerService } from "../../dist/cloudflare.js";
import { modelService } from "../../dist/deno.js";
import { classifier, load } from "../../dist/index.js";
import { scratchFolder } from "../package/unpacked.js";
import { refusal } from "../support/checks.js";
import { answered, refused, TOKEN } from "./web/client.js";
import { learnAll, stream } from "./web/rows.js";

// What the routes do under other options than the examples', whatever the engine.

const ONE = { input: ["win"], label: true };

function service(directory, options) {
  const handle = modelService({ directory, token: TOKEN, ...options });
  return (route, body, id, method = body === undefined ? "GET" : "POST") => {
    const headers = { Authorization: `Bearer ${TOKEN}`, ...(id && { "Idempotency-Key": id }) };
    const init = { method, headers, body: JSON.stringify(body) };
    return handle(new Request(`http://127.0.0.1/models/key${route}`, init));
  };
}

function onlyFile(directory) {
  const files = readdirSync(directory);
  expect(files).toHaveLength(1);
  return join(directory, files[0]);
}

test("options that cannot work are refused at start-up", () => {
  for (const [options, code] of [
    [{ budget: "8KiB" }, "INVALID_OPTION"],
    [{ requestIdsMax: 0 }, "INVALID_OPTION"],
    [{ rebase: "false" }, "INVALID_OPTION"],
    [{ model: { budget: 10 } }, "BUDGET_TOO_SMALL"],
    [{ model: { budget: "2MiB" } }, "LIMIT_EXCEEDED"],
    [{ model: { method: "unbounded" } }, "LIMIT_EXCEEDED"],
  ]) {
    expect(refusal(() => workerService(options)).code).toBe(code);
  }
  expect(refusal(() => modelService({ token: TOKEN })).message).toMatch("directory");
});

test("a key stores its model and its latest request ids, and no more", async () => {
  const directory = scratchFolder();
  const call = service(directory, { model: { budget: 1024 }, requestIdsMax: 3 });
  const id = (number) => `${number}`.repeat(256);
  for (let number = 0; number < 8; number++) await answered(call("/learn", ONE, id(number)));
  await answered(call("/learn", ONE));
  const modelBytes = classifier({ budget: 1024 }).save().length;
  expect(statSync(onlyFile(directory)).size).toBe(8 + 3 * 16 + modelBytes);
  expect((await answered(call("/learn", ONE, id(5)))).duplicate).toBe(true);
  expect((await answered(call("/learn", ONE, id(4)))).duplicate).toBe(false);
});

test("a request id with another body is refused, and not taken for a retry", async () => {
  const directory = scratchFolder();
  const call = service(directory, {});
  await answered(call("/learn", ONE, "id"));
  const stored = readFileSync(onlyFile(directory));
  await refused(call("/learn", { ...ONE, label: false }, "id"), 422, "REQUEST_ID_REUSED");
  expect(await answered(call("/learn", ONE, "id"))).toEqual({ examples: 1, duplicate: true });
  expect(readFileSync(onlyFile(directory))).toEqual(stored);
});

test("classes may be named, or appear as they come", async () => {
  const named = service(scratchFolder(), { model: { classes: ["ham", "spam"] } });
  await answered(named("/learn", { ...ONE, label: "ham" }));
  expect((await answered(named("/predict", ONE))).label).toBe("ham");

  const open = service(scratchFolder(), { model: { classesMax: 4 } });
  await refused(open("/predict", ONE), 409, "UNSUPPORTED");
  await answered(open("/learn", { examples: ["a", "b", "c"].map((label) => ({ ...ONE, label })) }));
  expect((await answered(open(""))).classes).toEqual(["a", "b", "c"]);
});

test("without rebase, a replaced base is refused and nothing is lost", async () => {
  const directory = scratchFolder();
  const on = (seed) => {
    const base = learnAll(classifier(), stream(50, { seed })).save();
    return service(directory, { model: { base, budget: "1KiB" } });
  };
  await answered(on(1)("/learn", ONE));
  expect(await refused(on(2)("/learn", ONE), 409, "BASE_MISMATCH")).toMatch("rebase");
  expect((await on(2)("/export")).status).toBe(200);
  expect((await answered(on(1)("/learn", ONE))).examples).toBe(2);
});

test.each([
  [{ zip: "number" }, { zip: "category", id: "ignore" }],
  [undefined, { zip: "category", id: "ignore" }],
  [{ zip: "ignore" }, undefined],
])(
  "moved from a base with fields %j to one with %j, a key reads as that does",
  async (...fields) => {
    const examples = Array.from({ length: 300 }, (_, i) => ({
      input: { zip: 10115 + (i % 6), id: `row${i}` },
      label: [0, 1, 3].includes(i % 6),
    }));
    const directory = scratchFolder();
    const bases = fields.map((each) => classifier({ fields: each }));
    for (const base of bases) for (const { input, label } of examples) base.learn(input, label);
    const on = (base) =>
      service(directory, { model: { base: base.save(), budget: "1KiB" }, rebase: true });
    // Its one example shares no feature with the others, so the key has little to add to its base.
    await answered(on(bases[0])("/learn", ONE));

    const moved = on(bases[1]);
    const { predictions } = await answered(moved("/predict", { examples }));
    for (const [i, { probability }] of predictions.entries()) {
      expect(Math.abs(probability - bases[1].probability(examples[i].input))).toBeLessThan(0.1);
    }
    await answered(moved("/learn", examples[0]));
    const stored = load(await (await moved("/export")).arrayBuffer(), { base: bases[1] });
    expect([stored.examples, stored.fields]).toEqual([2, bases[1].fields]);
  },
);

test("a damaged record is reported, never overwritten by learning, and can be deleted", async () => {
  const directory = scratchFolder();
  const call = service(directory, {});
  await answered(call("/learn", ONE, "id"));
  const file = onlyFile(directory);
  const whole = readFileSync(file);
  for (const length of [0, 5, 20, 24, 1000]) {
    writeFileSync(file, whole.subarray(0, length));
    await refused(call("/learn", ONE), 500, "IO_FAILED");
    expect(statSync(file).size).toBe(length);
  }
  expect((await call("", undefined, undefined, "DELETE")).status).toBe(204);
  expect((await answered(call("/learn", ONE))).examples).toBe(1);
});

test("an update that cannot be written is not acknowledged", async () => {
  const directory = scratchFolder();
  const call = service(directory, {});
  await answered(call("/learn", ONE));
  mkdirSync(`${onlyFile(directory)}.draft`);
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  await refused(call("/learn", ONE), 503, "UNAVAILABLE");
  log.mockRestore();
  expect((await answered(call(""))).examples).toBe(1);
});

test("any JSON is learned whole, or refused with a 4xx", async () => {
  const call = service(scratchFolder(), { model: { budget: 1024, names: true } });
  const json = fc.jsonValue({ maxDepth: 3 });
  const optional = { requiredKeys: [] };
  const example = fc.oneof(
    fc.record({ input: json, label: fc.boolean() }),
    fc.record({ input: json, textFields: json, label: json, weight: json }, optional),
    fc.record({ ids: fc.oneof(json, fc.array(fc.nat())), values: json, label: json }, optional),
  );
  const body = fc.oneof(
    json,
    example,
    fc.record({ examples: fc.array(example, { maxLength: 3 }) }),
  );
  let learned = 0;
  const property = fc.asyncProperty(body, async (sent) => {
    const response = await call("/learn", sent);
    if (!response.ok) return void expect([400, 413]).toContain(response.status);
    learned += sent.examples?.length ?? 1;
    expect((await response.json()).examples).toBe(learned);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
  expect(learned).toBeGreaterThan(5);
});
