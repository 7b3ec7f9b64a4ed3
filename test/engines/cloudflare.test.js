import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect } from "vitest";
import { loadAcrossCrash } from "../../bench/lib/crash-load.js";
import { buildWorker, hasWorkerd, startWorker } from "../../bench/lib/workerd.js";
import { classifier, load } from "../../dist/index.js";
import { CHECKOUT, scratchFolder } from "../package/unpacked.js";
import { expectSameBytes, testNeeding } from "../support/checks.js";
import { answered, client, refused, TOKEN } from "./web/client.js";
import { trainByCommandLine, writeProbe } from "./web/probe.js";
import { ROUTE_CHECKS } from "./web/route-checks.js";
import { learnAll, stream } from "./web/rows.js";

const test = (name, body) => testNeeding(hasWorkerd(), "npm ci in test/engines", name, body);

/** The example, with a way to look into its objects from outside. */
const INSPECTED = `
import worker, { ModelObject as Kept } from "./worker.js";
export class ModelObject extends Kept {
  constructor(state) {
    super(state);
    const instance = crypto.randomUUID();
    const tables = () => state.storage.sql.exec("SELECT name FROM sqlite_master").toArray().length;
    this.inspect = () => Response.json({ instance, tables: tables() });
  }
  fetch(request) {
    return request.method === "GET" ? this.inspect() : super.fetch(request);
  }
}
export default {
  fetch(request, environment) {
    const key = new URL(request.url).searchParams.get("inspect");
    if (key === null) return worker.fetch(request, environment);
    return environment.MODELS.getByName(key).fetch(request);
  },
};`;

function copyOfExample() {
  const folder = scratchFolder();
  cpSync(join(CHECKOUT, "examples/cloudflare"), folder, { recursive: true });
  return folder;
}

function buildWithMain(folder, source, overrides) {
  const config = JSON.parse(readFileSync(join(folder, "wrangler.json"), "utf8"));
  writeFileSync(join(folder, "main.js"), source);
  writeFileSync(
    join(folder, "own.json"),
    JSON.stringify({ ...config, main: "main.js", ...overrides }),
  );
  return buildWorker(join(folder, "own.json"), join(folder, "built"));
}

const servers = [];
afterAll(() => Promise.all(servers.map((server) => server.kill())));

async function serve(built) {
  const storage = scratchFolder();
  const server = {
    async restart(token) {
      await server.kill?.();
      const bindings = token ? { KILOLEARN_TOKEN: token } : {};
      Object.assign(server, await startWorker(built, storage, bindings));
    },
    inspect: (inspect) => answered(fetch(`${server.url}/?${new URLSearchParams({ inspect })}`)),
    holds: async (key) => (await server.inspect(key)).tables > 0,
  };
  await server.restart(TOKEN);
  servers.push(server);
  return server;
}

describe("the Worker example", () => {
  let built;
  let shared;
  const build = () => {
    built ??= buildWithMain(copyOfExample(), INSPECTED);
    return built;
  };

  // The object is left idle while the other tests run, and looked at again by the last.
  let idle;
  test("an update is acknowledged", async () => {
    const server = await serve(await build());
    await answered(client(server, "idle").learn({ input: ["win"], label: true }, "only"));
    idle = { server, since: Date.now(), ...(await server.inspect("idle")) };
  });

  for (const [name, check] of ROUTE_CHECKS) {
    test(name, async () => {
      shared ??= await serve(await build());
      await check(shared);
    });
  }

  test("no update is lost or counted twice when workerd is killed under load", async () => {
    const [worker, storage] = [await build(), scratchFolder()];
    const result = await loadAcrossCrash({
      keys: 30,
      clients: 10,
      updatesPerKey: 6,
      token: TOKEN,
      start: () => startWorker(worker, storage, { KILOLEARN_TOKEN: TOKEN }),
      reference: () => classifier({ budget: "8KiB", names: true }),
    });
    expect(result).toMatchObject({ exactKeys: 30, examplesStored: 180 });
    expect(result.interrupted).toBeGreaterThan(0);
    expect(result.replays.recognised).toBe(result.replays.sent);
  });

  test("each key learns on the bundled base, and moves to a new one", async () => {
    const folder = copyOfExample();
    const base = trainByCommandLine(folder, "--budget", "32KiB");
    writeFileSync(join(folder, "base.bin"), base);
    const worker = await buildWorker(join(folder, "wrangler.personal.json"), join(folder, "built"));
    const server = await serve(worker);
    const key = client(server, "someone");
    const rows = stream(30, { seed: 2 });
    const [{ ids, values, x }] = rows;
    const probability = async () => (await answered(key.predict({ ids, values }))).probability;
    expect(await probability()).toBe(load(base).probability(x));

    const examples = rows.map(({ ids, values, y }) => ({ ids, values, label: y }));
    await answered(key.learn({ examples }));
    const personal = learnAll(classifier({ base: load(base), budget: "1KiB" }), rows);
    expectSameBytes(await key.snapshot(), personal.save());
    await refused(key.import(classifier({ budget: "1KiB" }).save()), 409, "BASE_MISMATCH");

    const newBase = learnAll(load(base), stream(100, { seed: 3 }));
    writeFileSync(join(worker.folder, "base.bin"), newBase.save());
    await server.restart(TOKEN);
    const moved = load(personal.save(), { base: newBase, rebase: true });
    expect(await probability()).toBe(moved.probability(x));
    await answered(key.learn({ examples }));
    expectSameBytes(await key.snapshot(), learnAll(moved, rows).save());
  });

  test("a plain import of the library gives Node's bytes, on WASM", async () => {
    const folder = copyOfExample();
    const check = writeProbe(folder, "kilolearn");
    const source = `import probe from "./probe.js";
      export default { fetch: () => Response.json(probe()) };`;
    const server = await serve(await buildWithMain(folder, source, { durable_objects: undefined }));
    check(await answered(fetch(server.url)));
  });

  test("that update, and its id, outlive the object's eviction", async () => {
    const { server, since, instance } = idle;
    // workerd evicts an object after ten idle seconds.
    await new Promise((resolve) => setTimeout(resolve, since + 12_000 - Date.now()));
    expect((await server.inspect("idle")).instance).not.toBe(instance);
    const retry = client(server, "idle").learn({ input: ["win"], label: true }, "only");
    expect(await answered(retry)).toEqual({ examples: 1, duplicate: true });
  });
});
