import { spaceSaving } from "../../src/learners/sketches/space-saving.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([spaceSaving]);
