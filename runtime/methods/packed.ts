import type { Method } from "../../src/learners/learner.js";
import { packed as portable, withCheck } from "../../src/learners/packed/index.js";
import { compile } from "../generated/packed.js";
import { learnerKernel } from "../learner-kernel.js";

export const newPacked: Method = {
  ...portable,
  kernel: learnerKernel({
    compile,
    parts: ["state", "intercepts", "tableKeys", "tableWeights", "columnCounts", "tail"],
    settings: ["rate", "halfLife", "loss", "baseChecksum"],
    scratchBytesPerNonZero: 12,
  }),
};

export const packed: Method = /* @__PURE__ */ withCheck(newPacked);
