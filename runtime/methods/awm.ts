import type { Method } from "../../src/learners/learner.js";
import { awm as portable } from "../../src/learners/sketches/awm.js";
import { compile } from "../generated/awm.js";
import { sketchKernel } from "./sketch-kernel.js";

export const awm = {
  ...portable,
  kernel: sketchKernel(compile, 12, (store) => store.settings.depth === 1),
} as const satisfies Method;
