import type { Method } from "../../src/learners/learner.js";
import { packed as portable } from "../../src/learners/packed/index.js";
import { compile } from "../generated/packed.js";
import { learnerKernel } from "../learner-kernel.js";

export const packed = {
  ...portable,
  kernel: learnerKernel({
    compile,
    parts: ["state", "intercepts", "tableKeys", "tableWeights", "columnCounts", "tail"],
    settings: ["rate", "halfLife", "loss", "baseChecksum"],
    scratchBytesPerNonZero: 12,
  }),
} as const satisfies Method;
