import { expect } from "vitest";
import { classifier, regressor, sparse, text } from "../../../dist/index.js";
import { expectSameBytes } from "../../support/checks.js";
import { answered, client, ONE, ROUTES, refused, TOKEN } from "./client.js";
import { learnAll, stream } from "./rows.js";
import { badTokens, tokenFor } from "./tokens.js";

// What the Worker example and the Deno example must both do. Each check is given a running
// `server` with `url`, `restart(token)`, `holds(key)` and `stored(key)`.

const OPTIONS = { budget: "8KiB", names: true };

async function everyFormOfInput(server) {
  const key = client(server, "forms");
  const model = classifier(OPTIONS);
  const long = Array.from({ length: 60 }, (_, i) => `token${i}`);
  const forms = [
    [{ input: "Win a ПРИЗ" }, text("Win a ПРИЗ")],
    [{ input: long }, long],
    [{ input: [0.5, 2] }, [0.5, 2]],
    [{ input: { ids: "a field", hour: 23 } }, { ids: "a field", hour: 23 }],
    [
      { input: { a: "b c", d: "e f" }, textFields: ["a"] },
      { a: text("b c"), d: "e f" },
    ],
    [{ ids: [17, 3], values: [0.5, 1] }, sparse([17, 3], [0.5, 1])],
    [{ ids: [4294967295] }, sparse([4294967295])],
    [{ input: JSON.parse('{"__proto__":"a"}'), textFields: [] }, JSON.parse('{"__proto__":"a"}')],
  ];
  for (const [i, [sent, input]] of forms.entries()) {
    await answered(key.learn({ ...sent, label: i % 2 === 0, weight: 1 + i }));
    model.learn(input, i % 2 === 0, 1 + i);
  }
  await answered(key.learn({ examples: forms.map(([sent]) => ({ ...sent, label: -1 })) }));
  for (const [, input] of forms) model.learn(input, false);
  expectSameBytes(await key.snapshot(), model.save());

  const { predictions } = await answered(key.predict({ examples: forms.map(([sent]) => sent) }));
  expect(predictions.map(({ label, probability }) => [label, probability])).toEqual(
    forms.map(([, input]) => [model.predict(input), model.probability(input)]),
  );
  expect(await answered(key.predict(forms[0][0]))).toEqual(predictions[0]);
  expect(await answered(key.get("/top?count=3&label=false"))).toEqual({ top: model.top(3, false) });
  expect(await answered(key.get())).toMatchObject({ engine: "wasm", examples: 16 });
}

async function manyClasses(server) {
  const key = client(server, "topic:classes");
  const model = classifier({ classes: ["ham", 7], classesMax: 3 });
  await answered(key.import(model.save()));
  for (const label of ["ham", 7, "spam"]) {
    await answered(key.learn({ input: [`for ${label}`], label }));
    model.learn([`for ${label}`], label);
  }
  const probabilities = [...model.probabilities(["for 7"])];
  expect(await answered(key.predict({ input: ["for 7"] }))).toEqual({
    label: model.predict(["for 7"]),
    probabilities: probabilities.map(([label, probability]) => ({ label, probability })),
  });
  expect((await answered(key.get("/top?label=7"))).top).toEqual(model.top(10, 7));
  expect(await refused(key.learn({ ...ONE, label: "eggs" }), 400, "INVALID_LABEL")).toMatch("eggs");
}

async function retries(server) {
  const key = client(server, "retries");
  const twins = await Promise.all([1, 2, 3].map(() => answered(key.learn(ONE, "first"))));
  expect(twins.map(({ duplicate }) => duplicate).sort()).toEqual([false, true, true]);
  await refused(key.learn({ ...ONE, label: false }, "first"), 422, "REQUEST_ID_REUSED");
  await refused(key.learn({ input: 5 }, "second"), 400, "INVALID_EXAMPLE");
  expect(await answered(key.learn(ONE, "second"))).toEqual({ examples: 2, duplicate: false });
  await Promise.all(Array.from({ length: 20 }, () => answered(key.learn(ONE))));
  expect((await answered(key.get())).examples).toBe(22);

  await answered(key.import(classifier().save(), "reset"));
  await answered(key.learn(ONE));
  expect(await answered(key.import(classifier().save(), "reset"))).toMatchObject({ examples: 1 });
  expect(await answered(key.learn(ONE, "first"))).toEqual({ examples: 2, duplicate: false });
}

async function restores(server) {
  const key = client(server, "restores");
  await answered(key.learn(ONE, "a"));
  const backup = await key.snapshot();
  await answered(key.learn(ONE, "b"));
  await answered(key.import(backup));
  expect(await answered(key.learn(ONE, "b"))).toEqual({ examples: 2, duplicate: false });
  expect(await answered(key.learn(ONE, "a"))).toEqual({ examples: 2, duplicate: true });
}

function chunked(chunkCount) {
  let sent = 0;
  return new ReadableStream({
    pull: (into) => (sent++ < chunkCount ? into.enqueue(new Uint8Array(1024)) : into.close()),
  });
}

async function badRequests(server) {
  const key = client(server, "bad");
  await answered(key.learn(ONE));
  const before = await key.snapshot();
  for (const body of ["", "{", "[]", "null", Uint8Array.of(34, 255, 34)]) {
    await refused(key.request("POST", "/learn", body), 400, "MALFORMED_INPUT");
  }
  for (const [body, status, code] of [
    [{ label: true }, 400, "MALFORMED_INPUT"],
    [{ ...ONE, ids: [1] }, 400, "MALFORMED_INPUT"],
    [{ ...ONE, requestId: "a" }, 400, "MALFORMED_INPUT"],
    [{ ...ONE, textFields: ["a"] }, 400, "MALFORMED_INPUT"],
    [{ examples: [] }, 400, "MALFORMED_INPUT"],
    [{ input: ["win"] }, 400, "INVALID_LABEL"],
    [{ ...ONE, weight: -1 }, 400, "INVALID_EXAMPLE"],
    [{ ids: [-1], label: true }, 400, "INVALID_EXAMPLE"],
    [{ ids: [1], values: [1e39], label: true }, 400, "INVALID_EXAMPLE"],
    [{ examples: Array(1001).fill(ONE) }, 413, "LIMIT_EXCEEDED"],
  ]) {
    await refused(key.learn(body), status, code);
  }
  const halfGood = key.learn({ examples: [ONE, { ...ONE, label: "maybe" }] });
  expect(await refused(halfGood, 400, "INVALID_LABEL")).toMatch("examples[1]");
  await refused(key.learn(ONE, "x".repeat(257)), 400, "MALFORMED_INPUT");
  await refused(client(server, "x".repeat(257)).learn(ONE), 400, "MALFORMED_INPUT");
  await refused(key.get("/top?count=1001"), 400, "INVALID_OPTION");
  await refused(key.get("/learn"), 405, "METHOD_NOT_ALLOWED");
  await refused(key.get("/elsewhere"), 404, "NOT_FOUND");
  await refused(key.learn({ ...ONE, input: "a".repeat(2 ** 20) }), 413, "LIMIT_EXCEEDED");
  await refused(key.request("POST", "/learn", chunked(1025)), 413, "LIMIT_EXCEEDED");
  expectSameBytes(await key.snapshot(), before);
}

async function imports(server) {
  const key = client(server, "imports");
  const rows = stream(40);
  const model = learnAll(classifier({ budget: "2KiB", seed: 9 }), rows.slice(0, 20));
  await answered(key.import(model.save()));
  const altered = model.save();
  altered[100]++;
  await refused(key.import(altered), 400, "SNAPSHOT_ALTERED");
  await refused(key.import(model.save().subarray(0, 500)), 400, "SNAPSHOT_TRUNCATED");
  await refused(key.import("some text"), 400, "NOT_A_SNAPSHOT");
  await refused(key.import(classifier({ budget: "9KiB" }).save()), 413, "LIMIT_EXCEEDED");
  await refused(key.import(classifier({ budget: 8193 }).save()), 413, "LIMIT_EXCEEDED");
  await refused(key.import(classifier({ method: "unbounded" }).save()), 409, "MODEL_MISMATCH");
  await refused(key.import(regressor().save()), 409, "MODEL_MISMATCH");
  await refused(key.import(classifier({ classes: ["a", "b"] }).save()), 409, "MODEL_MISMATCH");
  const personal = classifier({ base: model, budget: "1KiB" });
  await refused(key.import(personal.save()), 409, "BASE_MISMATCH");
  const examples = rows.slice(20).map(({ ids, values, y }) => ({ ids, values, label: y }));
  await answered(key.learn({ examples }));
  expectSameBytes(await key.snapshot(), learnAll(model, rows.slice(20)).save());
}

async function unknownKeys(server) {
  const name = "../Ünknown key";
  const key = client(server, name);
  expect((await answered(key.predict({ input: ["win"] }))).probability).toBe(0.5);
  expect(await answered(key.get("/top"))).toEqual({ top: [] });
  await refused(key.get("/export"), 404, "NOT_FOUND");
  await refused(key.get(), 404, "NOT_FOUND");
  await refused(key.learn({ input: 5 }, "id"), 400, "INVALID_EXAMPLE");
  expect((await key.delete()).status).toBe(204);
  expect(await server.holds(name)).toBe(false);

  await answered(key.learn(ONE));
  expect(await server.holds(name)).toBe(true);
  await refused(client(server, name.toLowerCase()).get(), 404, "NOT_FOUND");
  expect((await key.delete()).status).toBe(204);
  expect(await server.holds(name)).toBe(false);
}

async function tokensAndRestart(server) {
  const key = client(server, "tokens");
  const expectAllRefused = async (Authorization) => {
    for (const [method, route] of ROUTES) {
      const body = method === "POST" ? JSON.stringify(ONE) : undefined;
      await refused(key.request(method, route, body, { Authorization }), 401, "UNAUTHORIZED");
    }
  };
  await answered(key.learn(ONE, "before"));
  const before = await key.snapshot();
  for (const wrong of ["", TOKEN, `Bearer ${TOKEN}x`, `Bearer ${TOKEN.slice(0, -1)}`]) {
    await expectAllRefused(wrong);
  }
  await server.restart(undefined);
  for (const given of ["Bearer ", "Bearer undefined", `Bearer ${TOKEN}`]) {
    await expectAllRefused(given);
  }
  await server.restart(TOKEN);
  expect(await answered(key.learn(ONE, "before"))).toEqual({ examples: 1, duplicate: true });
  expectSameBytes(await key.snapshot(), before);
}

async function clientTokens(server) {
  const name = "feed:a/b %41 é";
  const example = { item: "news", reward: true };
  const key = client(server, name, await tokenFor(name));
  await answered(key.learn(example));
  const [snapshot, stored] = [await key.snapshot(), await server.stored(name)];
  await refused(key.import(snapshot), 403, "FORBIDDEN");
  await refused(key.delete(), 403, "FORBIDDEN");
  for (const [token, status, code] of await badTokens(name)) {
    for (const [method, route] of ROUTES) {
      const body = method === "POST" ? JSON.stringify(example) : undefined;
      await refused(client(server, name, token).request(method, route, body), status, code);
    }
  }
  expect(await server.stored(name)).toBe(stored);

  const restorer = client(server, name, await tokenFor(name, { allow: ["import"] }));
  await answered(restorer.import(snapshot));
  await refused(restorer.delete(), 403, "FORBIDDEN");
  const eraser = client(server, name, await tokenFor(name, { allow: ["delete"] }));
  await refused(eraser.import(snapshot), 403, "FORBIDDEN");
  expect((await eraser.delete()).status).toBe(204);
  expect(await server.holds(name)).toBe(false);
}

export const ROUTE_CHECKS = Object.entries({
  "every form of input gives the library's bytes and predictions": everyFormOfInput,
  "many classes are learned, predicted and listed": manyClasses,
  "a retry is learned once, and concurrent updates each once": retries,
  "a restore forgets the ids that it undid, and no others": restores,
  "a malformed or oversized request is refused and changes nothing": badRequests,
  "an import carries on, unless it is damaged, foreign or over the budget": imports,
  "an unknown or deleted key holds nothing": unknownKeys,
  "a client token opens its key, as far as it was asked to": clientTokens,
  "every route needs the token, and updates and their ids outlive a kill": tokensAndRestart,
});
