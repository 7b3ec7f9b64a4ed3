import type { Method } from "../../src/learners/learner.js";
import { sofs as portable } from "../../src/learners/sofs/index.js";
import { compile } from "../generated/sofs.js";
import { learnerKernel } from "../learner-kernel.js";
import * as spec from "../specs/sofs.js";

export const sofs = {
  ...portable,
  kernel: learnerKernel(compile, spec, ({ parts }) => parts.selectedIndex instanceof Uint16Array),
} as const satisfies Method;
