import { rapMethod } from "../../src/models/dense/rap.js";
import { library } from "../../src/models/library.js";

export type { Rap, RapOptions } from "../../src/models/dense/rap.js";
export { rap } from "../../src/models/dense/rap.js";
export * from "../basics.js";
export const { load, plan } = library([rapMethod]);
