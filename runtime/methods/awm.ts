import type { Method } from "../../src/learners/learner.js";
import { awm as portable } from "../../src/learners/sketches/awm.js";
import { mergeAwm } from "../../src/learners/sketches/merge-awm.js";
import { compile } from "../generated/awm.js";
import { sketchKernel } from "./sketch-kernel.js";

export const awm: Method = {
  ...portable,
  merge: mergeAwm,
  kernel: sketchKernel(compile, 12, (store) => store.settings.depth === 1),
};
