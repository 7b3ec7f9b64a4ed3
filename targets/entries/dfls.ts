import { dflsMethod } from "../../runtime/methods/dfls.js";
import { library } from "../../src/models/library.js";

export { dfls } from "../../runtime/methods/dfls.js";
export {
  type Expansion,
  fourierFeatures,
  polynomialFeatures,
  splineFeatures,
} from "../../src/features/expansions.js";
export type { Dfls, DflsOptions } from "../../src/models/dense/dfls.js";
export * from "../basics.js";
export const { load, plan } = library([dflsMethod]);
