export { modelService, type WorkerEnvironment, type WorkerService } from "../cloudflare/service.js";
export type { ServiceOptions } from "../server/rules.js";
export { type ClientTokenOptions, clientToken } from "../server/tokens.js";
