import type { Method } from "../../src/learners/learner.js";
import { packed as portable } from "../../src/learners/packed/index.js";
import { compile } from "../generated/packed.js";
import { learnerKernel } from "../learner-kernel.js";
import * as spec from "../specs/packed.js";

export const packed = {
  ...portable,
  kernel: learnerKernel(compile, spec),
} as const satisfies Method;
