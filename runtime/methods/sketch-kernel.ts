import type { Kernel } from "../../src/learners/learner.js";
import type { Store } from "../../src/memory/store.js";
import { learnerKernel } from "../learner-kernel.js";

/** Binds a kernel for a heap and a sketch. kernels/sketches reads the parts and settings by position. */
export function sketchKernel(
  compile: () => WebAssembly.Module,
  scratchBytesPerNonZero: number,
  covers: (store: Store) => boolean = () => true,
): Kernel {
  return learnerKernel({
    compile,
    parts: [
      "scale",
      "bias",
      "heapWeights",
      "heapSize",
      "heapIds",
      "heapIndex",
      "heapOrder",
      "sketch",
    ],
    settings: ["rate", "l2", "loss", "width", "depth"],
    scratchBytesPerNonZero,
    covers: (store) => store.parts.heapOrder instanceof Uint16Array && covers(store),
  });
}
