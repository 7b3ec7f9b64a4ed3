import { sgdt } from "../../runtime/methods/sgdt.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, regressor, load, plan } = library([sgdt]);
