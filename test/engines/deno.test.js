import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, vi } from "vitest";
import { modelClient } from "../../dist/client.js";
import { classifier } from "../../dist/index.js";
import { CHECKOUT, scratchFolder } from "../package/unpacked.js";
import { expectSameBytes, testNeeding } from "../support/checks.js";
import { answered, client, ONE, refused, TOKEN } from "./web/client.js";
import { KIND_CHECKS } from "./web/kind-checks.js";
import { writeProbe } from "./web/probe.js";
import { expectReleasedRecord, writeReleasedFiles } from "./web/released.js";
import { ROUTE_CHECKS } from "./web/route-checks.js";

/** The engine itself: the `deno` package's command is a Node script that a kill would stop at. */
function findDeno() {
  const scope = join(CHECKOUT, "test/engines/node_modules/@deno");
  const builds = existsSync(scope) ? readdirSync(scope) : [];
  const program = process.platform === "win32" ? "deno.exe" : "deno";
  return builds.map((build) => join(scope, build, program)).find((path) => existsSync(path));
}

const DENO = findDeno();
const RUN = ["run", "--no-prompt", "--cached-only"];

const test = (name, body) => testNeeding(DENO, "npm ci in test/engines", name, body);

function within(folder, variables) {
  const env = { DENO_DIR: join(folder, "cache"), DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" };
  return { cwd: folder, env: { ...env, ...variables }, encoding: "utf8" };
}

function addressOf(child) {
  return new Promise((resolve, reject) => {
    let printed = "";
    child.stderr.on("data", (chunk) => {
      printed += chunk;
      const address = /Listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(printed);
      if (address) resolve(address[1]);
    });
    child.on("close", () => reject(new Error(`Deno ended: ${printed}`)));
  });
}

const servers = [];
afterAll(() => Promise.all(servers.map((server) => server.kill())));

/** Runs an example with the flags that its first lines give. `edit` may change its source. */
async function serveExample(file, folder, edit = (source) => source) {
  const source = readFileSync(join(CHECKOUT, "examples/deno", file), "utf8");
  const flags = source.slice(0, source.indexOf("import ")).match(/--\S+/g);
  writeFileSync(join(folder, file), edit(source));
  let child;
  const server = {
    async kill() {
      if (child?.kill("SIGKILL")) await once(child, "exit");
    },
    async restart(token) {
      await server.kill();
      const variables = {
        HOST: "127.0.0.1",
        PORT: "0",
        KV_PATH: "models.db",
        KILOLEARN_TOKEN: token,
      };
      child = spawn(DENO, [...RUN, ...flags, file], within(folder, variables));
      server.url = await addressOf(child);
    },
    holds: async (key) => (await server.stored(key)) !== "",
  };
  servers.push(server);
  await server.restart(TOKEN);
  return server;
}

async function serveFiles(folder = scratchFolder(), edit) {
  const stored = (key) => {
    const digest = createHash("sha256").update(key).digest("hex");
    const files = readdirSync(join(folder, "models")).filter((file) => file.startsWith(digest));
    return files.map((file) => readFileSync(join(folder, "models", file), "hex")).join();
  };
  return Object.assign(await serveExample("server.ts", folder, edit), { stored });
}

/** Adds a way to look into the database: the versionstamp of each of a key's entries. */
const INSPECTED = `async (request) => {
  const key = new URL(request.url).searchParams.get("inspect");
  if (key === null) return handler(request);
  using kv = await Deno.openKv("models.db");
  const entries = await Array.fromAsync(kv.list({ prefix: ["kilolearn", key] }));
  return new Response(entries.map(({ versionstamp }) => versionstamp).join());
});`;

async function serveKv(folder = scratchFolder(), edit = (source) => source) {
  const inspected = (source) => edit(source).replace("handler);", INSPECTED);
  const server = await serveExample("kv-server.ts", folder, inspected);
  server.stored = async (inspect) =>
    (await fetch(`${server.url}/?${new URLSearchParams({ inspect })}`)).text();
  return server;
}

const withOptions = (options) => (source) => source.replace(/model: .*/, options);

test("with no permissions, the library gives Node's bytes, on WASM", () => {
  const folder = scratchFolder();
  const check = writeProbe(folder, "kilolearn");
  const source = 'import probe from "./probe.js"; console.log(JSON.stringify(probe()));';
  writeFileSync(join(folder, "main.js"), source);
  check(JSON.parse(execFileSync(DENO, [...RUN, "main.js"], within(folder))));
});

describe.each([
  ["a directory", serveFiles],
  ["Deno KV", serveKv],
])("the Deno example on %s", (_, serve) => {
  let server;
  for (const [name, check] of [...ROUTE_CHECKS, ...KIND_CHECKS]) {
    test(name, async () => {
      server ??= await serve();
      await check(server);
    });
  }
});

test("a file that the first release stored opens, and carries on", async () => {
  const folder = scratchFolder();
  writeReleasedFiles("deno", join(folder, "models"));
  await expectReleasedRecord(await serveFiles(folder));
});

test("a second server on a directory refuses to start, until the first has ended", async () => {
  const folder = scratchFolder();
  const first = await serveFiles(folder);
  await expect(serveFiles(folder)).rejects.toThrow(
    'another server is using the directory "models"',
  );
  await answered(client(first, "key").learn(ONE));
  await first.kill();
  expect((await answered(client(await serveFiles(folder), "key").learn(ONE))).examples).toBe(2);
});

test("the file of an idle key is deleted, though no request comes", async () => {
  const server = await serveFiles(undefined, withOptions("model: {}, idleSeconds: 1,"));
  const updatedAfter = Date.now();
  await answered(client(server, "brief").learn(ONE));
  await vi.waitUntil(async () => !(await server.holds("brief")), { timeout: 30_000 });
  expect(Date.now()).toBeGreaterThan(updatedAfter + 900);
});

test("an idle key expires in Deno KV, though no request comes", async () => {
  const server = await serveKv(undefined, withOptions("model: {}, idleSeconds: 3,"));
  await answered(client(server, "brief").learn(ONE));
  expect(await server.holds("brief")).toBe(true);
  // Deno looks for expired entries when it opens a database, as each look into it does.
  await vi.waitUntil(async () => !(await server.holds("brief")), {
    timeout: 90_000,
    interval: 250,
  });
});

test("a record larger than a value of Deno KV is kept in pieces, and leaves none behind", async () => {
  const server = await serveKv(undefined, withOptions('model: { budget: "636KiB" },'));
  const key = client(server, "large");
  const recordHeaderBytes = 16;
  for (const [budget, pieces] of [
    ["636KiB", 10],
    [2 * 65536 - recordHeaderBytes, 3],
    ["1KiB", 1],
    ["100KiB", 2],
  ]) {
    const model = classifier({ budget });
    await answered(key.import(model.save()));
    await answered(key.learn(ONE));
    model.learn(ONE.input, ONE.label);
    expectSameBytes(await key.snapshot(), model.save());
    expect((await server.stored("large")).split(",")).toHaveLength(pieces);
  }
  await key.delete();
  expect(await server.holds("large")).toBe(false);
  await refused(key.get(), 404, "NOT_FOUND");
});

test("two servers on one Deno KV lose no acknowledged update, though one is killed", async () => {
  const folder = scratchFolder();
  const pair = [await serveKv(folder), await serveKv(folder)];
  const [keys, writersPerKey, updatesPerWriter] = [["a", "b"], 6, 15];
  // Each request goes to the other server than the one before, a retry too.
  let turn = 0;
  const alternate = (path, init) => fetch(pair[turn++ % pair.length].url + path, init);
  const service = modelClient({ url: "/", token: TOKEN, attemptsMax: 20, fetch: alternate });
  const counts = Object.fromEntries(keys.map((key) => [key, []]));
  const write = async (key) => {
    for (let i = 0; i < updatesPerWriter; i++) {
      const { examples, duplicate } = await service.classifier(key).learn(ONE.input, ONE.label);
      counts[key].push(duplicate ? undefined : examples);
      if (key === "a" && counts.a.length === 60) await pair.pop().kill();
    }
  };
  await Promise.all(keys.flatMap((key) => Array.from({ length: writersPerKey }, () => write(key))));

  const model = classifier({ budget: "8KiB", names: true });
  while (model.examples < writersPerKey * updatesPerWriter) model.learn(ONE.input, ONE.label);
  for (const key of keys) {
    expectSameBytes(await service.classifier(key).export(), model.save());
    const firsts = counts[key].filter(Boolean);
    expect(new Set(firsts).size).toBe(firsts.length);
  }
});
