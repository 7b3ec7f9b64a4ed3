import { net } from "../../runtime/methods/net.js";
import { library } from "../../src/models/library.js";

export { type WindowOptions, windowFeatures } from "../../src/features/window.js";
export * from "../common.js";
export const { classifier, regressor, load, plan } = library([net]);
