import { sfsa as portable } from "../../src/learners/sgd/sfsa.js";
import { withPoolKernel } from "../pool-kernel.js";

export const sfsa = withPoolKernel(portable);
