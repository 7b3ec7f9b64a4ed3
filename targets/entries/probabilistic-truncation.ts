import { probabilisticTruncation } from "../../src/learners/sketches/probabilistic-truncation.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([probabilisticTruncation]);
