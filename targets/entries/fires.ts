import { fires } from "../../src/learners/fires/index.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([fires]);
