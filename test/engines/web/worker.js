import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildWorker, startWorker } from "../../../bench/lib/workerd.js";
import { CHECKOUT, scratchFolder } from "../../package/unpacked.js";
import { answered, TOKEN } from "./client.js";

/** A Worker with a way to look into its objects from outside. */
const inspected = (module) => `
import worker, { ModelObject as Kept } from "./${module}";
export class ModelObject extends Kept {
  constructor(state) {
    super(state);
    const { storage } = state;
    const instance = crypto.randomUUID();
    this.inspect = async () => Response.json({
      instance,
      tables: storage.sql.exec("SELECT name FROM sqlite_master").toArray().length,
      stored: [...storage.kv.list()].join(),
      alarm: await storage.getAlarm(),
    });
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

export function copyOfExample() {
  const folder = scratchFolder();
  cpSync(join(CHECKOUT, "examples/cloudflare"), folder, { recursive: true });
  return folder;
}

export function buildWithMain(folder, source, overrides) {
  const config = JSON.parse(readFileSync(join(folder, "wrangler.json"), "utf8"));
  writeFileSync(join(folder, "main.js"), source);
  writeFileSync(
    join(folder, "own.json"),
    JSON.stringify({ ...config, main: "main.js", ...overrides }),
  );
  return buildWorker(join(folder, "own.json"), join(folder, "built"));
}

export function buildInspected(folder, module) {
  return buildWithMain(folder, inspected(module));
}

const servers = [];

export function killWorkers() {
  return Promise.all(servers.splice(0).map((server) => server.kill()));
}

export async function serve(built, storage = scratchFolder()) {
  const server = {
    async restart(token) {
      await server.kill?.();
      const bindings = token ? { KILOLEARN_TOKEN: token } : {};
      Object.assign(server, await startWorker(built, storage, bindings));
    },
    inspect: (inspect) => answered(fetch(`${server.url}/?${new URLSearchParams({ inspect })}`)),
    holds: async (key) => (await server.inspect(key)).tables > 0,
    stored: async (key) => (await server.inspect(key)).stored,
  };
  await server.restart(TOKEN);
  servers.push(server);
  return server;
}
