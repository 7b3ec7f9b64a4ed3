import { truncatedGradient as portable } from "../../src/learners/sgd/truncated-gradient.js";
import { withPoolKernel } from "../pool-kernel.js";

export const truncatedGradient = withPoolKernel(portable);
