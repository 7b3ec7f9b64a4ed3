import type { Kernel, Method } from "../../src/learners/learner.js";
import { net as portable } from "../../src/learners/net/index.js";
import { compile } from "../generated/net.js";
import { learnerKernel } from "../learner-kernel.js";
import * as spec from "../specs/net.js";

/** Every example reads all of a net up to about this size, which takes far longer than copying it. */
const READ_BYTES_MAX = 256 * 1024;

const usual = learnerKernel(compile, spec);
const kernel: Kernel = {
  ...usual,
  pays: (store, nonZeros) => store.bytes.length <= READ_BYTES_MAX || usual.pays(store, nonZeros),
};

export const net = { ...portable, kernel } as const satisfies Method;
