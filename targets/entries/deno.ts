export { type DiskServiceOptions, modelService } from "../deno/service.js";
