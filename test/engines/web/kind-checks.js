import { expect } from "vitest";
import { modelClient } from "../../../dist/client.js";
import {
  classifier,
  load,
  ranker,
  regressor,
  sparse,
  suggester,
  text,
} from "../../../dist/index.js";
import { expectSameBytes } from "../../support/checks.js";
import { client, refused } from "./client.js";
import { tokenFor } from "./tokens.js";

// Each kind of model, through the client, must give the answers and the bytes that it gives on Node.

/** With every type of value that a record may hold. */
function contextOf(i) {
  return {
    hour: i % 24,
    gap: i % 3 === 0 ? null : i / 7,
    device: i % 5 === 0 ? "desktop" : "phone",
    query: text(`Red shoes, size ${i % 4}`),
    at: new Date(Date.UTC(2026, i % 12, 1 + (i % 28), i % 24)),
    basket: [{ title: text("ПРИЗ Café"), sizes: Float32Array.of(0.1, i % 3) }],
  };
}

const ITEMS = [
  "news",
  7,
  text("Late sport"),
  sparse([3, 17], [0.1, 2]),
  ...Array.from({ length: 12 }, (_, i) => ({
    id: `film ${i}`,
    title: text(`Up ${i}`),
    minutes: i,
  })),
];
const COMMANDS = ["ls", "git add", "git commit", "cd 文件", "make"];
const ASKED = contextOf(1000);

const KINDS = {
  classifier: {
    key: "kinds",
    make: () => classifier({ budget: "8KiB", names: true }),
    example: (i) => ({ input: contextOf(i), label: i % 24 < 12, weight: 1 + (i % 2) }),
    reads: [
      ["explain", ASKED],
      ["explain", ASKED, false],
      ["top", 5, false],
    ],
  },
  regressor: {
    key: "price:kinds",
    make: regressor,
    example: (i) => ({ input: contextOf(i), target: 100 + (i % 24), weight: 1 + (i % 2) }),
    reads: [["predict", ASKED], ["predict", sparse([3])], ["explain", ASKED], ["top"]],
  },
  ranker: {
    key: "feed:kinds",
    make: ranker,
    example: (i) => ({ context: contextOf(i), item: ITEMS[i % ITEMS.length], reward: (i % 3) / 2 }),
    reads: [
      ["rank", ASKED, ITEMS],
      ["rank", {}, ITEMS, 2],
      ["choose", ASKED, ITEMS, "a nonce"],
      ["choose", ASKED, ITEMS, 2],
      ["explain", ASKED, ITEMS[5]],
      ["top", 3],
    ],
  },
  suggester: {
    key: "next:kinds",
    make: () => suggester({ budget: "2KiB" }),
    example: (i) => ({ context: contextOf(i), item: COMMANDS[(i * i) % 7] ?? `vi ${i}` }),
    reads: [
      ["suggest", ASKED],
      ["suggest", ASKED, 1, { prefix: "git" }],
      ["suggest", ASKED, 3, { among: new Set(["ls", "make"]) }],
    ],
  },
};

async function expectSameAnswers(remote, local, reads) {
  for (const [call, ...values] of reads) {
    // JSON has no negative zero.
    const answers = [await remote[call](...values), local[call](...values)];
    const [given, expected] = answers.map((answer) => JSON.parse(JSON.stringify(answer)));
    expect(given, call).toEqual(expected);
  }
}

async function checkKind(server, kind, { key, make, example, reads }) {
  const remote = modelClient({ url: server.url, token: tokenFor })[kind](key);
  const local = make();
  await expectSameAnswers(remote, local, reads);
  expect(await server.holds(key)).toBe(false);

  const [first, ...others] = Array.from({ length: 200 }, (_, i) => example(i));
  await remote.learn(...Object.values(first));
  expect(await remote.learnAll(others)).toEqual({ examples: 200, duplicate: false });
  for (const each of [first, ...others]) local.learn(...Object.values(each));
  const stored = await server.stored(key);
  await expectSameAnswers(remote, local, reads);
  expect(await remote.describe()).toMatchObject({ engine: local.engine, ...local.memory() });
  expectSameBytes((await remote.download(load)).save(), local.save());
  expect(await server.stored(key)).toBe(stored);
}

async function forgetting(server) {
  const remote = modelClient({ url: server.url, token: tokenFor }).suggester("next:forgets");
  await remote.forget("ls");
  expect([await remote.items(), await server.holds("next:forgets")]).toEqual([[], false]);
  const local = suggester({ budget: "2KiB" });
  for (const model of [local, remote]) {
    for (const command of COMMANDS) await model.learn({}, command);
    await model.forget("ls", { requestId: "once" });
    await model.learn({}, "ls");
    await model.forget("make");
  }
  expect((await remote.forget("ls", { requestId: "once" })).duplicate).toBe(true);
  expect(await remote.items()).toEqual(local.items);
  expectSameBytes(await remote.export(), local.save());
}

async function otherKinds(server) {
  const feed = client(server, "feed:other");
  expect(await refused(feed.predict({ input: "a" }), 409, "UNSUPPORTED")).toMatch("rank");
  await refused(feed.learn({ input: "a", label: true }), 400, "MALFORMED_INPUT");
  await refused(feed.import(classifier().save()), 409, "MODEL_MISMATCH");
  await refused(feed.post("/rank", { items: Array(1001).fill("a") }), 413, "LIMIT_EXCEEDED");
  await refused(client(server, "other").post("/forget", { item: "a" }), 409, "UNSUPPORTED");
  expect([await server.holds("feed:other"), await server.holds("other")]).toEqual([false, false]);
}

export const KIND_CHECKS = [
  ...Object.entries(KINDS).map(([kind, details]) => [
    `a ${kind} gives Node's bytes and answers, and its reads store nothing`,
    (server) => checkKind(server, kind, details),
  ]),
  ["a suggester forgets an item, once", forgetting],
  ["a call for another kind of model is refused", otherKinds],
];
