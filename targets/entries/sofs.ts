import { sofs } from "../../src/learners/sofs/index.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([sofs]);
