import { sofs } from "../../runtime/methods/sofs.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([sofs]);
