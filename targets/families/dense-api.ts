export { dfls } from "../../runtime/methods/dfls.js";
export { roofs } from "../../runtime/methods/roofs.js";
export {
  type Expansion,
  fourierFeatures,
  polynomialFeatures,
} from "../../src/features/expansions.js";
export type { Columns } from "../../src/models/dense/arrivals.js";
export type { Dfls, DflsOptions } from "../../src/models/dense/dfls.js";
export type { Detection, Ifkda, IfkdaOptions, Observation } from "../../src/models/dense/ifkda.js";
export { ifkda } from "../../src/models/dense/ifkda.js";
export type { IsbPls, IsbPlsOptions, Targets } from "../../src/models/dense/isb-pls.js";
export { isbPls } from "../../src/models/dense/isb-pls.js";
export type { Rap, RapOptions } from "../../src/models/dense/rap.js";
export { rap } from "../../src/models/dense/rap.js";
export type { Roofs, RoofsOptions } from "../../src/models/dense/roofs.js";
export type { Row } from "../../src/models/dense/values.js";
