import { fail, show } from "../../src/errors.js";
import { requireOptionsObject } from "../../src/memory/blueprint.js";
import { answer } from "../server/answer.js";
import { RateLimit } from "../server/rate-limit.js";
import { routes } from "../server/routes.js";
import { type ServiceOptions, ServiceRules } from "../server/rules.js";
import { FileRecords } from "./file-records.js";
import { type Kv, KvRecords } from "./kv-records.js";
import type { Records } from "./records.js";

export interface DiskServiceOptions extends ServiceOptions {
  /** Where the models are kept, by one server alone. It is made if it is missing. */
  directory: string;
  /** The master token. Without one every request is refused. */
  token: string | undefined;
}

export interface KvServiceOptions extends ServiceOptions {
  /** Where the models are kept, by any number of servers: the result of `await Deno.openKv()`. */
  kv: Kv;
  /** The master token. Without one every request is refused. */
  token: string | undefined;
}

function openRecords(rules: ServiceRules, directory: unknown, kv: Kv | undefined): Records {
  if (kv !== undefined) {
    if (directory !== undefined) fail("INVALID_OPTION", "give either directory or kv, not both");
    return new KvRecords(kv, rules.idleMs, rules.recordBytesMax);
  }
  if (typeof directory === "string" && directory) return new FileRecords(directory, rules.idleMs);
  return fail(
    "INVALID_OPTION",
    `directory is ${show(directory)}: give a path to keep the models in, or a kv`,
  );
}

/** A handler for `Deno.serve` that serves one model for each key, and keeps them on disk or in Deno KV. */
export function modelService(
  options: DiskServiceOptions | KvServiceOptions,
): (request: Request) => Promise<Response> {
  requireOptionsObject(options);
  const { directory, kv, token, ...service } = options as DiskServiceOptions & { kv?: Kv };
  const rules = new ServiceRules(service);
  const records = openRecords(rules, directory, kv);
  const rateLimit = new RateLimit(rules.requestsPerMinute);
  return routes(rules, {
    token: () => token,
    send: async (call) =>
      rateLimit.count(call.key, Date.now()) ??
      records.update(call.key, (record) => answer(rules, call, record, Date.now())),
  });
}
