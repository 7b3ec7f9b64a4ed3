import type { Method } from "../../src/learners/learner.js";
import { awm as portable } from "../../src/learners/sketches/awm.js";
import { compile } from "../generated/awm.js";
import { learnerKernel } from "../learner-kernel.js";
import * as spec from "../specs/sketches.js";

export const awm = {
  ...portable,
  kernel: learnerKernel(
    compile,
    spec,
    ({ parts, settings }) => parts.heapOrder instanceof Uint16Array && settings.depth === 1,
  ),
} as const satisfies Method;
