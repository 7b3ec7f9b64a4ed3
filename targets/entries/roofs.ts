import { roofsMethod } from "../../runtime/methods/roofs.js";
import type { Roofs } from "../../src/models/dense/roofs.js";
import { library } from "../../src/models/library.js";

export { roofs } from "../../runtime/methods/roofs.js";
export type { Roofs, RoofsOptions } from "../../src/models/dense/roofs.js";
export * from "../basics.js";

const calls = library([roofsMethod]);
export const load = calls.load<Roofs>;
export const plan = calls.plan;
