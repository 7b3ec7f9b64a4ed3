import { dflsMethod } from "../../runtime/methods/dfls.js";
import type { Dfls } from "../../src/models/dense/dfls.js";
import { library } from "../../src/models/library.js";

export { dfls } from "../../runtime/methods/dfls.js";
export {
  type Expansion,
  fourierFeatures,
  polynomialFeatures,
} from "../../src/features/expansions.js";
export type { Dfls, DflsOptions } from "../../src/models/dense/dfls.js";
export * from "../basics.js";

const calls = library([dflsMethod]);
export const load = calls.load<Dfls>;
export const plan = calls.plan;
