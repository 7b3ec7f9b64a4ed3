import type { Method } from "../../src/learners/learner.js";
import { wm as portable } from "../../src/learners/sketches/wm.js";
import { compile } from "../generated/wm.js";
import { learnerKernel } from "../learner-kernel.js";
import * as spec from "../specs/sketches.js";

export const wm = {
  ...portable,
  kernel: learnerKernel(compile, spec, ({ parts }) => parts.heapOrder instanceof Uint16Array),
} as const satisfies Method;
