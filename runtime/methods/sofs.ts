import type { Method } from "../../src/learners/learner.js";
import { sofs as portable } from "../../src/learners/sofs/index.js";
import { compile } from "../generated/sofs.js";
import { learnerKernel } from "../learner-kernel.js";

export const sofs = {
  ...portable,
  kernel: learnerKernel({
    compile,
    parts: [
      "updates",
      "shares",
      "weights",
      "evidence",
      "ranks",
      "selectedSize",
      "selectedIds",
      "selectedIndex",
      "selectedOrder",
      "sketch",
      "exact",
    ],
    settings: ["dimension", "aggressiveness", "variant", "intercept"],
    scratchBytesPerNonZero: 20,
    covers: (store) => store.parts.selectedIndex instanceof Uint16Array,
  }),
} as const satisfies Method;
