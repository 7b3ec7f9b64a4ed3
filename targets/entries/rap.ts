import type { Rap } from "../../src/models/dense/rap.js";
import { rapMethod } from "../../src/models/dense/rap.js";
import { library } from "../../src/models/library.js";

export type { Rap, RapOptions } from "../../src/models/dense/rap.js";
export { rap } from "../../src/models/dense/rap.js";
export * from "../basics.js";

const calls = library([rapMethod]);
export const load = calls.load<Rap>;
export const plan = calls.plan;
