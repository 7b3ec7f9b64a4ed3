import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, describe, expect, vi } from "vitest";
import { loadAcrossCrash } from "../../bench/lib/crash-load.js";
import { buildWorker, hasWorkerd, startWorker } from "../../bench/lib/workerd.js";
import { classifier, load } from "../../dist/index.js";
import { scratchFolder } from "../package/unpacked.js";
import { expectSameBytes, testNeeding } from "../support/checks.js";
import { answered, client, ONE, refused, TOKEN } from "./web/client.js";
import { KIND_CHECKS } from "./web/kind-checks.js";
import { trainByCommandLine, writeProbe } from "./web/probe.js";
import { expectReleasedRecord, writeReleasedFiles } from "./web/released.js";
import { ROUTE_CHECKS } from "./web/route-checks.js";
import { learnAll, stream } from "./web/rows.js";
import { buildInspected, buildWithMain, copyOfExample, killWorkers, serve } from "./web/worker.js";

const test = (name, body) => testNeeding(hasWorkerd(), "npm ci in test/engines", name, body);

afterAll(killWorkers);

function buildWith(options) {
  const folder = copyOfExample();
  const source = `import { modelService } from "kilolearn/cloudflare";
    export const { ModelObject, worker } = modelService(${JSON.stringify(options)});
    export default worker;`;
  writeFileSync(join(folder, "worker.ts"), source);
  return buildInspected(folder, "worker.js");
}

describe("the Worker example", () => {
  let built;
  let shared;
  const build = () => {
    built ??= buildInspected(copyOfExample(), "worker.js");
    return built;
  };

  // The object is left idle while the other tests run, and looked at again by the last.
  let idle;
  test("an update is acknowledged", async () => {
    const server = await serve(await buildWith({ requestsPerMinute: 2 }));
    await answered(client(server, "idle").learn(ONE, "only"));
    idle = { server, since: Date.now(), ...(await server.inspect("idle")) };
  });

  for (const [name, check] of [...ROUTE_CHECKS, ...KIND_CHECKS]) {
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
    });
    expect(result).toMatchObject({ exactKeys: 30, examplesStored: 180 });
    expect(result.interrupted).toBeGreaterThan(0);
    expect(result.replays.recognised).toBe(result.replays.sent);
  });

  test("an object that the first release stored opens, and carries on", async () => {
    const storage = scratchFolder();
    writeReleasedFiles("workerd", storage);
    await expectReleasedRecord(await serve(await build(), storage));
  });

  test("an alarm deletes a key once it has gone without an update, also after a kill", async () => {
    const server = await serve(await buildWith({ idleSeconds: 3 }));
    const key = client(server, "brief");
    await answered(key.learn(ONE));
    const { alarm } = await server.inspect("brief");
    await sleep(500);
    const updatedAfter = Date.now();
    await answered(key.learn(ONE));
    const { alarm: unmoved } = await server.inspect("brief");
    if (Date.now() < alarm) expect(unmoved).toBe(alarm);
    await server.restart(TOKEN);
    await vi.waitUntil(async () => !(await server.holds("brief")), { timeout: 30_000 });
    expect(Date.now()).toBeGreaterThanOrEqual(updatedAfter + 3000);
    expect((await server.inspect("brief")).alarm).toBe(null);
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

  test("that update, its id and its count against the limit outlive the object's eviction", async () => {
    const { server, since, instance } = idle;
    // workerd evicts an object after ten idle seconds.
    await sleep(Math.max(0, since + 12_000 - Date.now()));
    expect((await server.inspect("idle")).instance).not.toBe(instance);
    const retry = client(server, "idle").learn(ONE, "only");
    expect(await answered(retry)).toEqual({ examples: 1, duplicate: true });
    // On a machine so busy that the minute is over, there is nothing left to count.
    const third = await client(server, "idle").get();
    if (Date.now() < since + 50_000) await refused(third, 429, "RATE_LIMITED");
  });
});
