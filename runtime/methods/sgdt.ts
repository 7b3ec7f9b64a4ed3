import { sgdt as portable } from "../../src/learners/sgd/sgdt.js";
import { withPoolKernel } from "../pool-kernel.js";

export const sgdt = withPoolKernel(portable);
