import { wm } from "../../runtime/methods/wm.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([wm]);
