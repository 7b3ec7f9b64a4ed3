import { truncation } from "../../src/learners/sketches/truncation.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([truncation]);
