import { roofsMethod } from "../../runtime/methods/roofs.js";
import { library } from "../../src/models/library.js";

export { roofs } from "../../runtime/methods/roofs.js";
export type { Roofs, RoofsOptions } from "../../src/models/dense/roofs.js";
export * from "../basics.js";
export const { load, plan } = library([roofsMethod]);
