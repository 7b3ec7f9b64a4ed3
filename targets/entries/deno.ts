export { type DiskServiceOptions, type KvServiceOptions, modelService } from "../deno/service.js";
export { type ClientTokenOptions, clientToken } from "../server/tokens.js";
