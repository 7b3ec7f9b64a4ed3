import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { modelClient } from "../../dist/client.js";
import { modelService as workerService } from "../../dist/cloudflare.js";
import { modelService } from "../../dist/deno.js";
import { classifier, load, ranker, regressor } from "../../dist/index.js";
import { scratchFolder } from "../package/unpacked.js";
import { refusal } from "../support/checks.js";
import { answered, client, inProcess, ONE, refused, TOKEN } from "./web/client.js";
import { learnAll, stream } from "./web/rows.js";

// What the routes do under other options than the examples', whatever the engine.

function service(directory, options) {
  const handle = modelService({ directory, token: TOKEN, ...options });
  return (route, body, id, method = body === undefined ? "GET" : "POST") => {
    const headers = { Authorization: `Bearer ${TOKEN}`, ...(id && { "Idempotency-Key": id }) };
    const init = { method, headers, body: JSON.stringify(body) };
    return handle(new Request(`http://127.0.0.1/models/key${route}`, init));
  };
}

function keyOf(directory, options) {
  return client(inProcess(modelService({ directory, token: TOKEN, ...options })), "key");
}

function onlyFile(directory) {
  const files = readdirSync(directory);
  expect(files).toHaveLength(1);
  return join(directory, files[0]);
}

const BAD_ORIGINS = [
  "example.com",
  "https://example.com/",
  "https://Example.com",
  "https://example.com:443",
  "https://*.example.com",
  "null",
  7,
];

test("options that cannot work are refused at start-up", () => {
  for (const [options, code] of [
    [{ budget: "8KiB" }, "INVALID_OPTION"],
    [{ requestIdsMax: 0 }, "INVALID_OPTION"],
    [{ rebase: "false" }, "INVALID_OPTION"],
    [null, "INVALID_OPTION"],
    [{ model: null }, "INVALID_OPTION"],
    [{ model: { regression: "yes" } }, "INVALID_OPTION"],
    [{ model: { method: "ranker", classes: ["a", "b"] } }, "INVALID_OPTION"],
    [{ model: { method: "suggester", base: classifier().save() } }, "INVALID_OPTION"],
    [{ model: { method: "pmi" } }, "UNSUPPORTED"],
    [{ models: [{}] }, "INVALID_OPTION"],
    [{ models: { "": {} } }, "INVALID_OPTION"],
    [{ models: { "a:": { budget: "2MiB" } } }, "LIMIT_EXCEEDED"],
    [{ origins: "https://example.com" }, "INVALID_OPTION"],
    ...BAD_ORIGINS.map((origin) => [{ origins: [origin] }, "INVALID_OPTION"]),
    ...["api", "/:key", "/a/*", "/a//b", "/..", 1].map((prefix) => [{ prefix }, "INVALID_OPTION"]),
    ...[0, 0.5, "1d", 1e12].map((idleSeconds) => [{ idleSeconds }, "INVALID_OPTION"]),
    ...[0, 1.5, "60"].map((requestsPerMinute) => [{ requestsPerMinute }, "INVALID_OPTION"]),
    [{ model: { budget: 10 } }, "BUDGET_TOO_SMALL"],
    [{ model: { budget: "2MiB" } }, "LIMIT_EXCEEDED"],
    [{ model: { method: "unbounded" } }, "LIMIT_EXCEEDED"],
  ]) {
    expect(refusal(() => workerService(options)).code).toBe(code);
  }
  expect(refusal(() => modelService({ token: TOKEN })).message).toMatch("directory");
  expect(refusal(() => modelService({ kv: Promise.resolve() })).message).toMatch("await");
  expect(refusal(() => modelService({ kv: {}, directory: "models" })).message).toMatch("either");
  const tooLarge = { kv: { atomic() {} }, model: { budget: "640KiB" } };
  expect(refusal(() => modelService(tooLarge)).message).toMatch("Deno KV");
});

test("a key stores its model and its latest request ids, and no more", async () => {
  const directory = scratchFolder();
  const call = service(directory, { model: { budget: 1024 }, requestIdsMax: 3 });
  const id = (number) => `${number}`.repeat(256);
  for (let number = 0; number < 8; number++) await answered(call("/learn", ONE, id(number)));
  await answered(call("/learn", ONE));
  const modelBytes = classifier({ budget: 1024 }).save().length;
  expect(statSync(onlyFile(directory)).size).toBe(16 + 3 * 24 + modelBytes);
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

test.each([
  [{}, { classes: ["ham", "spam"] }, false],
  [{}, { classes: [false, true] }, false],
  [{ classes: ["ham", "spam"] }, {}, false],
  [{ classes: ["ham", "spam"] }, { classes: ["ham", "eggs"] }, false],
  [{ classes: ["ham", "spam"] }, { classes: ["spam", "ham"] }, false],
  [{ classes: ["ham", "spam"] }, { classes: ["ham", "spam", "eggs"] }, false],
  [{ classes: ["ham", "spam"] }, { classes: ["ham", "spam"] }, true],
  [{ classes: [1, 2, 3] }, { classes: ["1", "2", "3"] }, false],
  [{ classes: [1, 2, 3] }, { classes: [3, 1, 2] }, true],
  [{ classesMax: 4 }, { classes: ["a", "b", "c"] }, false],
  [{ classesMax: 4 }, { classes: ["a", "b", "c"], classesMax: 4 }, true],
  [{ classes: ["a"], classesMax: 3 }, { classes: ["b", "c", "d"] }, false],
])("a service of %j takes an import of %j: %s", async (model, imported, isTaken) => {
  const key = keyOf(scratchFolder(), { model });
  const sent = key.import(classifier(imported).save());
  if (isTaken) await answered(sent);
  else expect(await refused(sent, 409, "MODEL_MISMATCH")).toMatch("classes");
});

test("after any restore, an id counts as learned only if the restored model has learned it", async () => {
  const step = fc.oneof(fc.constantFrom("learn", "learn", "learn with no id"), fc.nat());
  const property = fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (steps) => {
    const key = keyOf(scratchFolder(), { model: { budget: 1024 } });
    const exampleOf = (id) => ({ input: [id], label: true });
    const states = [{ bytes: classifier({ budget: 1024 }).save(), ids: [] }];
    for (const [i, action] of steps.entries()) {
      const id = action === "learn" ? `id ${i}` : undefined;
      const restored = states[action % states.length];
      await answered(restored ? key.import(restored.bytes) : key.learn(exampleOf(`id ${i}`), id));
      states.push(restored ?? { bytes: await key.snapshot(), ids: [...states.at(-1).ids, id] });
    }
    const isEveryIdKnown = steps.filter((action) => action !== "learn").length <= 1;
    for (const id of steps.map((_, i) => `id ${i}`)) {
      const { duplicate } = await answered(key.learn(exampleOf(id), id));
      if (duplicate || isEveryIdKnown) expect(duplicate).toBe(states.at(-1).ids.includes(id));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("an id is kept across a restore though updates without ids lie on one side of the backup", async () => {
  for (const isBefore of [true, false]) {
    const key = keyOf(scratchFolder(), {});
    await answered(key.learn(ONE, "a"));
    if (isBefore) await answered(key.learn(ONE));
    const backup = await key.snapshot();
    if (!isBefore) await answered(key.learn(ONE));
    await answered(key.learn(ONE, "b"));
    await answered(key.import(backup));
    expect((await answered(key.learn(ONE, "a"))).duplicate).toBe(true);
    expect((await answered(key.learn(ONE, "b"))).duplicate).toBe(false);
  }
});

test("a key has the model of the longest name that it starts with, or is refused", async () => {
  const models = { a: { method: "ranker" }, ab: { method: "suggester", budget: 1024 } };
  const server = inProcess(modelService({ directory: scratchFolder(), token: TOKEN, models }));
  await answered(client(server, "abc").get("/items"));
  expect(await refused(client(server, "acb").get("/items"), 409, "UNSUPPORTED")).toMatch("ranker");
  await refused(
    client(server, "abc").import(ranker({ budget: 1024 }).save()),
    409,
    "MODEL_MISMATCH",
  );
  await refused(client(server, "abc").import(ranker().save()), 413, "LIMIT_EXCEEDED");
  expect(await refused(client(server, "b").learn(ONE), 400, "MALFORMED_INPUT")).toMatch('"ab"');
});

test.each([
  ["ranker", ranker, { method: "ranker" }, (i) => [{ hour: i % 24 }, `item ${i % 3}`, i % 2]],
  ["regressor", regressor, { regression: true }, (i) => [{ hour: i % 24 }, i % 7]],
])("a %s learns on a base, and moves to a new one", async (kind, make, options, exampleOf) => {
  const baseOf = (count) => {
    const base = make();
    for (let i = 0; i < count; i++) base.learn(...exampleOf(i));
    return base.save();
  };
  const directory = scratchFolder();
  const remoteOn = (base) => {
    const model = { ...options, base, budget: "1KiB" };
    const server = inProcess(modelService({ directory, token: TOKEN, model, rebase: true }));
    return modelClient({ ...server, token: TOKEN })[kind]("key");
  };
  const [first, second] = [baseOf(50), baseOf(80)];
  const local = make({ base: first, budget: "1KiB" });
  for (const model of [local, remoteOn(first)]) await model.learn(...exampleOf(1));
  const moved = load(local.save(), { base: second, rebase: true });
  const remote = remoteOn(second);
  await expect(remote.download(load)).rejects.toMatchObject({ code: "BASE_MISMATCH" });
  expect((await remote.download(load, { base: second, rebase: true })).save()).toEqual(
    moved.save(),
  );
  for (const model of [moved, remote]) await model.learn(...exampleOf(2));
  expect((await remote.download(load, { base: second })).save()).toEqual(moved.save());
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
  for (const length of [0, 5, 20, 40, 44, 1000]) {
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

test("a ranker's work for one request is bounded, by features that differ", async () => {
  const directory = scratchFolder();
  const key = keyOf(directory, { model: { method: "ranker" } });
  const words = (count, start = "") => Array.from({ length: count }, (_, i) => `${start}w${i}`);
  const context = words(1001);
  await answered(key.post("/rank", { context, items: words(200).map(() => words(10)) }));
  for (const [route, body] of [
    ["/rank", { context, items: words(100).map((start) => words(10, start)) }],
    ["/choose", { context, items: words(1000) }],
    ["/learn", { examples: Array(2).fill({ context, item: words(500), reward: 1 }) }],
    ["/explain", { context, item: words(10) }],
  ]) {
    expect(await refused(key.post(route, body), 413, "LIMIT_EXCEEDED")).toMatch("pairs");
  }
  expect(readdirSync(directory)).toEqual([]);
});

test("two services of one process take turns in a directory", async () => {
  const directory = scratchFolder();
  const keys = [keyOf(directory, {}), keyOf(`${directory}/`, {})];
  await Promise.all(Array.from({ length: 20 }, (_, i) => answered(keys[i % 2].learn(ONE))));
  expect((await answered(keys[0].get())).examples).toBe(20);
});

test.each(["ranker", "suggester"])(
  "any JSON to a %s is answered, or refused with a 4xx",
  async (method) => {
    const key = keyOf(scratchFolder(), { model: { method, budget: 1024 } });
    const json = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom("a", ["a"], 1, { a: "b" }),
    );
    const step = fc.constantFrom(
      "context",
      "item",
      "items",
      "a",
      0,
      "__proto__",
      "length",
      "types",
    );
    const paths = fc.array(fc.array(step, { maxLength: 2 }), { maxLength: 2 });
    const types = fc.oneof(json, fc.dictionary(fc.constantFrom("text", "date", "sparse"), paths));
    const membersOf = {
      ranker: {
        learn: ["item", "reward"],
        rank: ["items", "count"],
        choose: ["items", "nonce"],
        explain: ["item"],
      },
      suggester: { learn: ["item"], suggest: ["count", "prefix", "among"], forget: ["item"] },
    };
    const requests = Object.entries(membersOf[method]).map(([route, members]) => {
      const values = Object.fromEntries(members.map((name) => [name, json]));
      const body = fc.record({ ...values, context: json, types }, { requiredKeys: [] });
      return fc.tuple(fc.constant(`/${route}`), body);
    });
    const statuses = new Set();
    const send = async ([route, body]) => void statuses.add((await key.post(route, body)).status);
    await fc.assert(fc.asyncProperty(fc.oneof(...requests), send), { seed: 1, numRuns: 1000 });
    expect([...statuses].sort()).toEqual([200, 400]);
  },
);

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
