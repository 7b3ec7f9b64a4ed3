import type { Method } from "../../src/learners/learner.js";
import { wm as portable } from "../../src/learners/sketches/wm.js";
import { compile } from "../generated/wm.js";
import { sketchKernel } from "./sketch-kernel.js";

export const wm = { ...portable, kernel: sketchKernel(compile, 0) } as const satisfies Method;
