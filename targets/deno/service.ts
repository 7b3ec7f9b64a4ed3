import { fail, show } from "../../src/errors.js";
import { answer } from "../server/answer.js";
import { routes } from "../server/routes.js";
import { type ServiceOptions, ServiceRules } from "../server/rules.js";
import { RecordFiles } from "./records.js";

export interface DiskServiceOptions extends ServiceOptions {
  /** Where the models are kept. It is made if it is missing. */
  directory: string;
  /** The bearer token. Without one every request is refused. */
  token: string | undefined;
}

/** A handler for `Deno.serve` that serves one classifier for each key, and keeps them on disk. */
export function modelService(options: DiskServiceOptions): (request: Request) => Promise<Response> {
  const { directory, token, ...service } = options;
  if (typeof directory !== "string" || directory === "") {
    fail("INVALID_OPTION", `directory is ${show(directory)}: give a path to keep the models in`);
  }
  const rules = new ServiceRules(service);
  const files = new RecordFiles(directory);
  return routes(rules, {
    token: () => token,
    send: (key, call) => files.update(key, (record) => answer(rules, call, record)),
  });
}
