import { PRIOR_RATIO } from "../../src/learners/personal/priors.js";
import { log } from "../../src/structures/math.js";

export const PARTS = ["state", "shape", "outputs", "arena"];
export const LOG_PRIOR_RATIO = log(PRIOR_RATIO);
