import { fofs } from "../../src/learners/first-order.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([fofs]);
