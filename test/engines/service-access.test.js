import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { monthlyDollars } from "../../bench/lib/cloudflare-cost.js";
import { modelService as workerService } from "../../dist/cloudflare.js";
import { clientToken, modelService } from "../../dist/deno.js";
import { scratchFolder } from "../package/unpacked.js";
import { answered, client, inProcess, ONE, refused, TOKEN } from "./web/client.js";
import { badTokens, signed, tokenFor } from "./web/tokens.js";

// Who may call a service, how often, and for how long it keeps a key.

const PAGE = "https://example.com";

function serve(options) {
  return inProcess(modelService({ directory: scratchFolder(), token: TOKEN, ...options }));
}

function stopClock() {
  vi.useFakeTimers({ toFake: ["Date"] });
  return (seconds) => vi.setSystemTime(Date.now() + 1000 * seconds);
}

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe("a client token", () => {
  test("is not made from arguments that cannot work", async () => {
    const expiresAt = Date.now() + 1000;
    for (const [cause, ...given] of [
      ["secret", undefined, "key", { expiresAt }],
      ["secret", "short", "key", { expiresAt }],
      ["key", TOKEN, "", { expiresAt }],
      ["key", TOKEN, 17, { expiresAt }],
      ["key", TOKEN, "..", { expiresAt }],
      ["expiresAt", TOKEN, "key"],
      ["milliseconds", TOKEN, "key", { expiresAt: expiresAt / 1000 }],
      ["expiresAt", TOKEN, "key", { expiresAt: Number.POSITIVE_INFINITY }],
      ["expiresAt", TOKEN, "key", { expiresAt: new Date("never") }],
      ["allow", TOKEN, "key", { expiresAt, allow: "delete" }],
      ["allow", TOKEN, "key", { expiresAt, allow: ["everything"] }],
      ['"delete"', TOKEN, "key", { expiresAt, delete: true }],
    ]) {
      await expect(clientToken(...given)).rejects.toThrow(cause);
    }
  });

  test("is a plain JWT, which works until its second", async () => {
    const wait = stopClock();
    const exp = Math.floor(Date.now() / 1000) + 60;
    const token = await clientToken(TOKEN, "key", { expiresAt: new Date(1000 * exp) });
    expect(token).toBe(signed({ aud: "kilolearn", sub: "key", exp, allow: [] }));
    const key = client(serve(), "key", token);
    wait(59);
    await answered(key.learn(ONE));
    wait(1);
    expect(await refused(key.learn(ONE), 401, "UNAUTHORIZED")).toMatch("expired");
  });

  test("works with any long secret, and not as one", async () => {
    const secret = "NOT-A-PUBLIC-OR-PRIVATE-KEY";
    const server = serve({ token: secret });
    const token = await tokenFor("key", {}, secret);
    await answered(client(server, "key", token).learn(ONE));
    await refused(
      client(server, "key", await tokenFor("key", {}, token)).get(),
      401,
      "UNAUTHORIZED",
    );
  });

  test("reaches its own key's object alone, however the path is written", async () => {
    const reached = [];
    const getByName = (name) => ({ fetch: async () => Response.json(reached.push(name)) });
    const environment = { KILOLEARN_TOKEN: TOKEN, MODELS: { getByName } };
    const { worker } = workerService({ prefix: "/api" });
    const pieces = [
      "a",
      "A",
      "%61",
      "%2561",
      "%25",
      "%",
      "/",
      "%2F",
      "%252F",
      "..",
      "%2e",
      "%E9",
      "+",
    ];
    const pathPiece = fc.constantFrom(...pieces, "/models/", "/learn", "?", "#", "%5C", "%20");
    const keys = ["a", "%61", "a/a", "a%2Fa", "%"];
    const tokens = await Promise.all(keys.map((key) => tokenFor(key)));
    const send = (path, token) => {
      const init = { headers: { Authorization: `Bearer ${token}` } };
      return worker.fetch(new Request(`http://127.0.0.1${path}`, init), environment);
    };
    const start = fc.constantFrom(
      "/api/models/",
      "/%61pi/models/",
      "/api/models/a/../",
      "/models/",
    );
    const property = fc.asyncProperty(
      start,
      fc.array(pathPiece, { maxLength: 3 }),
      async (...path) => {
        for (const [i, token] of tokens.entries()) {
          await send(path.flat().join(""), token);
          for (const name of reached.splice(0)) expect(name).toBe(keys[i]);
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 400 });
    for (const [i, key] of keys.entries()) {
      await answered(send(`/api/models/${encodeURIComponent(key)}`, tokens[i]));
    }
    expect(reached).toEqual(keys);
  });
});

describe("origins", () => {
  const preflight = (server, Origin) =>
    server.fetch(`${server.url}/models/key/learn`, {
      method: "OPTIONS",
      headers: { Origin, "Access-Control-Request-Method": "POST" },
    });
  const allowedBy = (response) => response.headers.get("Access-Control-Allow-Origin");

  test("are none by default, or those listed, or all", async () => {
    const closed = await preflight(serve(), PAGE);
    expect([closed.status, allowedBy(closed)]).toEqual([401, null]);
    const listed = serve({ origins: [PAGE, "capacitor://localhost"] });
    for (const origin of [PAGE, "capacitor://localhost"]) {
      expect(allowedBy(await preflight(listed, origin))).toBe(origin);
    }
    for (const origin of [`${PAGE}.example`, "http://example.com", "null"]) {
      expect(allowedBy(await preflight(listed, origin))).toBe(null);
    }
    expect(allowedBy(await preflight(serve({ origins: ["*"] }), PAGE))).toBe("*");
  });

  test("may read every refusal", async () => {
    const key = client(serve({ origins: [PAGE], requestsPerMinute: 1 }), "key");
    for (const [status, method, route, body, headers] of [
      [401, "GET", "", undefined, { Authorization: "" }],
      [403, "GET", "", undefined, { Authorization: `Bearer ${await tokenFor("other")}` }],
      [404, "GET", "/elsewhere"],
      [405, "GET", "/learn"],
      [413, "POST", "/import", new Uint8Array(9000)],
      [400, "POST", "/learn", "{}", { "Idempotency-Key": "" }],
      [400, "POST", "/learn", "{"],
      [429, "GET", "/top"],
    ]) {
      const response = await key.request(method, route, body, { Origin: PAGE, ...headers });
      expect([response.status, allowedBy(response)]).toEqual([status, PAGE]);
      expect(response.headers.get("Access-Control-Expose-Headers")).toBe("Retry-After");
      expect(response.headers.get("Vary")).toBe("Origin");
    }
  });
});

test("a prefix moves every route", async () => {
  const server = serve({ prefix: "/api/v1.0/" });
  await answered(client({ ...server, url: `${server.url}/api/v1.0` }, "key").learn(ONE));
  await refused(
    client({ ...server, url: `${server.url}/api/v1x0` }, "key").get(),
    404,
    "NOT_FOUND",
  );
  expect(await refused(client(server, "key").get(), 404, "NOT_FOUND")).toMatch("/api/v1.0/models");
});

test("a key has its requests in any minute, and refused ones use none up", async () => {
  const wait = stopClock();
  const server = serve({ requestsPerMinute: 3 });
  const key = client(server, "key", await tokenFor("key"));
  const expectToWait = async (seconds) => {
    const response = await key.learn(ONE);
    await refused(response, 429, "RATE_LIMITED");
    expect(response.headers.get("Retry-After")).toBe(seconds);
  };
  for (const [token, ...refusal] of await badTokens("key")) {
    await refused(client(server, "key", token).learn(ONE), ...refusal);
  }
  await refused(key.delete(), 403, "FORBIDDEN");
  await answered(key.learn(ONE));
  wait(20.5);
  await answered(key.predict(ONE));
  await answered(client(server, "key").get());
  await expectToWait("40");
  await answered(client(server, "other").learn(ONE));
  wait(39);
  await expectToWait("1");
  wait(0.5);
  expect((await answered(key.learn(ONE))).examples).toBe(2);
  await expectToWait("21");
});

test("a key is gone idleSeconds after its last update, whatever was read since", async () => {
  const wait = stopClock();
  const directory = scratchFolder();
  const key = client(serve({ directory, idleSeconds: 1000 }), "key");
  await answered(key.learn(ONE, "first"));
  wait(999);
  await answered(key.learn(ONE));
  wait(999);
  expect((await answered(key.get())).examples).toBe(2);
  wait(1);
  await refused(key.get(), 404, "NOT_FOUND");
  expect(readdirSync(directory)).toEqual([]);
  expect(await answered(key.learn(ONE, "first"))).toEqual({ examples: 1, duplicate: false });
});

test("a start deletes the records and drafts that became idle meanwhile, and no other file", async () => {
  const directory = scratchFolder();
  await answered(client(serve({ directory }), "key").learn(ONE));
  for (const file of [`${"0".repeat(64)}.draft`, "notes"]) writeFileSync(join(directory, file), "");
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 1_001_000);
  serve({ directory, idleSeconds: 1000 });
  await vi.waitFor(() => expect(readdirSync(directory)).toEqual(["notes"]), 30_000);
});

test.each([
  [{ retryable: true }, 503, "UNAVAILABLE", null],
  [{ retryable: true, overloaded: true }, 429, "OVERLOADED", "10"],
  [{ remote: true }, 500, "INTERNAL_ERROR", null],
])("an object's exception with %j is a %i", async (marks, status, code, retryAfter) => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  const fetch = vi.fn().mockRejectedValue(Object.assign(new Error("a detail"), marks));
  const environment = { KILOLEARN_TOKEN: TOKEN, MODELS: { getByName: () => ({ fetch }) } };
  const server = inProcess((request) => workerService().worker.fetch(request, environment));
  const response = await client(server, "key").learn(ONE);
  expect(await refused(response, status, code)).not.toMatch("a detail");
  expect(response.headers.get("Retry-After")).toBe(retryAfter);
  expect([fetch.mock.calls.length, log.mock.calls.length]).toEqual([1, 1]);
});

test("costs are rounded up as in the first and last examples of Cloudflare's pricing page", () => {
  const usage = { users: 1, learns: 0, storedBytesPerUser: 0, workerCpuMs: 0 };
  const first = monthlyDollars({ ...usage, predictions: 1.5e6, objectActiveMs: 1e9 / 1.5e6 });
  expect([first["object requests"], first["object duration"]]).toEqual([0.15, 0]);
  const last = monthlyDollars({ ...usage, predictions: 432e6, objectActiveMs: 10 });
  expect(last["object duration"]).toBe(12.5);
});
