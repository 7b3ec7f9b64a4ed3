import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { modelClient, text } from "../../dist/client.js";
import { modelService } from "../../dist/deno.js";
import { classifier } from "../../dist/index.js";
import { bundledModule } from "../../scripts/bundle.js";
import { scratchFolder } from "../package/unpacked.js";
import { refusal } from "../support/checks.js";
import { inProcess, TOKEN } from "./web/client.js";
import { tokenFor } from "./web/tokens.js";

const URL = "http://127.0.0.1";
const LEARNED = { examples: 1, duplicate: false };

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

function serve(options) {
  return inProcess(modelService({ directory: scratchFolder(), token: TOKEN, ...options }));
}

const failure = (status, code, headers) => () =>
  Response.json({ error: { code, message: "why" } }, { status, headers });
const lost = () => Promise.reject(new TypeError("fetch failed"));

/** A key whose requests get these replies in turn, and then succeed. Time passes when it is waited for. */
function scripted(replies, options) {
  vi.useFakeTimers({ now: 0 });
  vi.spyOn(Math, "random").mockReturnValue(0.5);
  const sent = [];
  const fetch = async (_, { headers }) => {
    sent.push({ atMs: Date.now(), ...headers });
    return replies[sent.length - 1]?.() ?? Response.json(LEARNED);
  };
  const key = modelClient({ url: URL, token: TOKEN, fetch, ...options }).classifier("key");
  const learn = async (callOptions) => {
    const outcome = key.learn("Win", true, 1, callOptions).catch((error) => error);
    await vi.runAllTimersAsync();
    return outcome;
  };
  return { sent, learn };
}

test("a failure that may pass is retried with the same id, ever later, up to 20 seconds", async () => {
  const cutShort = () => new Response('{"examples"');
  const gateway = () => new Response("<html>", { status: 502 });
  const replies = [lost, failure(503, "UNAVAILABLE"), cutShort, gateway, ...Array(6).fill(lost)];
  const { sent, learn } = scripted(replies, { attemptsMax: 11 });
  expect(await learn()).toEqual(LEARNED);
  const waits = sent.slice(1).map(({ atMs }, i) => atMs - sent[i].atMs);
  expect(waits).toEqual([50, 100, 200, 400, 800, 1600, 3200, 6400, 10_000, 10_000]);
  expect(new Set(sent.map((each) => each["Idempotency-Key"])).size).toBe(1);
});

test("after five attempts a call fails, with the id that lets it count once", async () => {
  const { sent, learn } = scripted(Array(9).fill(lost));
  const error = await learn();
  expect(error).toMatchObject({ name: "ServiceError", code: "UNREACHABLE", status: undefined });
  expect(error.cause.message).toBe("fetch failed");
  expect(sent.map((each) => each["Idempotency-Key"])).toEqual(Array(5).fill(error.requestId));
});

test.each([
  ["7", 7050],
  [new Date(9000).toUTCString(), 9050],
  ["soon", 50],
])("Retry-After: %s is honoured", async (given, waitMs) => {
  const { sent, learn } = scripted([failure(429, "RATE_LIMITED", { "Retry-After": given })]);
  expect(await learn()).toEqual(LEARNED);
  expect(sent[1].atMs).toBe(waitMs);
});

test.each([
  [429, "OVERLOADED", 10],
  [429, "RATE_LIMITED", 3600],
  [500, "INTERNAL_ERROR"],
  [400, "INVALID_LABEL"],
  [401, "UNAUTHORIZED"],
])("%i %s, with a Retry-After of %s, is not retried", async (status, code, retryAfterSeconds) => {
  const headers = retryAfterSeconds && { "Retry-After": `${retryAfterSeconds}` };
  const { sent, learn } = scripted([failure(status, code, headers)]);
  expect(await learn()).toMatchObject({ status, code, retryAfterSeconds, message: "why" });
  expect(sent).toHaveLength(1);
});

test("a signal ends a call before it starts, while it waits, and while a token is fetched", async () => {
  const reason = new Error("enough");
  const after = (ms) => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(reason), ms);
    return { signal: controller.signal };
  };
  const { sent, learn } = scripted([failure(429, "RATE_LIMITED", { "Retry-After": "60" })]);
  expect(await learn({ signal: AbortSignal.abort(reason) })).toBe(reason);
  expect(await learn(after(1000))).toBe(reason);
  expect([sent.length, Date.now()]).toEqual([1, 1000]);
  expect(await scripted([], { token: () => new Promise(() => {}) }).learn(after(5))).toBe(reason);
});

test("a signal ends a request in flight, which is not retried", async () => {
  const controller = new AbortController();
  const fetch = vi.fn(async (_, { signal }) => {
    controller.abort();
    signal.throwIfAborted();
  });
  const key = modelClient({ url: URL, token: TOKEN, fetch }).ranker("key");
  const error = await key.top(1, { signal: controller.signal }).catch((thrown) => thrown);
  expect(error).toBe(controller.signal.reason);
  expect(fetch).toHaveBeenCalledOnce();
});

test("an update whose answer is lost is learned once, and each call is a new update", async () => {
  const server = serve();
  let answers = 0;
  const fetch = async (...request) => {
    const response = await server.fetch(...request);
    return answers++ === 0 ? lost() : response;
  };
  const key = modelClient({ url: URL, token: TOKEN, fetch }).classifier("key");
  expect(await key.learn("Win", true)).toEqual({ examples: 1, duplicate: true });
  await Promise.all([1, 2, 3].map(() => key.learn("Win", true)));
  expect((await key.describe()).examples).toBe(4);
  expect(await key.predict("Win")).toMatchObject({ label: true });
  expect(await key.import(classifier().save().buffer)).toMatchObject({ examples: 0 });
  await key.delete();
  await expect(key.export()).rejects.toMatchObject({ code: "NOT_FOUND" });
});

test("a token's function is asked once for overlapping calls, and again when it must be", async () => {
  const token = vi
    .fn(tokenFor)
    .mockRejectedValueOnce(new Error("signed out"))
    .mockImplementationOnce((key) => tokenFor(key, { expiresAt: Date.now() - 1 }));
  const key = modelClient({ ...serve(), token }).classifier("key");
  await expect(key.top()).rejects.toThrow("signed out");
  await Promise.all([1, 2, 3].map(() => key.learn("Win", true)));
  await key.top();
  expect(token.mock.calls).toEqual(Array(3).fill(["key"]));

  const wrong = vi.fn(() => "wrong");
  const closed = modelClient({ ...serve(), token: wrong }).classifier("key");
  await expect(closed.top()).rejects.toMatchObject({ code: "UNAUTHORIZED" });
  expect(wrong).toHaveBeenCalledTimes(2);
});

test("each choice is a fresh draw", async () => {
  const feed = modelClient({ ...serve({ model: { method: "ranker" } }), token: TOKEN }).ranker(
    "key",
  );
  const choices = await Promise.all(Array.from({ length: 40 }, () => feed.choose({}, ["a", "b"])));
  expect(new Set(choices.map(({ item }) => item))).toEqual(new Set(["a", "b"]));
});

test("what JSON or a URL would change is refused, and nothing is sent", async () => {
  const fetch = vi.fn();
  const service = modelClient({ url: URL, token: TOKEN, fetch });
  const ring = {};
  ring.self = ring;
  for (const value of [Number.NaN, 1 / 0, new Date("never"), new Map(), 1n, [undefined], ring]) {
    await expect(service.classifier("key").learn({ a: value }, true)).rejects.toThrow(/^input\.a/);
  }
  await expect(service.ranker("key").top(1, { requestId: "é\n" })).rejects.toThrow("requestId");
  for (const key of ["", ".", "..", "\ud800", 17]) refusal(() => service.ranker(key));
  expect(fetch).not.toHaveBeenCalled();
  for (const options of [
    { url: undefined },
    { url: "example.com" },
    { token: undefined },
    { attemptsMax: 0 },
    { fetch: {} },
    { retries: 3 },
  ]) {
    const { message } = refusal(() => modelClient({ url: URL, token: TOKEN, ...options }));
    expect(message).toMatch(Object.keys(options)[0]);
  }
});

test("a record is learned as it is, whatever its fields are called", async () => {
  const key = modelClient({ ...serve(), token: TOKEN }).classifier("key");
  const input = Object.fromEntries([
    ["__proto__", text("Win a prize")],
    ["types", { text: [["a"]] }],
    ["content", "b c"],
  ]);
  const local = classifier();
  for (const model of [key, local]) await model.learn(input, true);
  expect(await key.export()).toEqual(local.save());
});

test("the client imports no package and no learner", async () => {
  const code = await bundledModule({ input: "dist/client.js", external: [] });
  expect(readFileSync("dist/client.js", "utf8")).not.toMatch(/from '[^.]/);
  expect(code).not.toMatch(/WebAssembly|class (Model|Classifier|Hono)\b/);
  expect(code.length).toBeLessThan(20_000);
});
