import { LibsvmKernel } from "../../../../runtime/libsvm-reader.js";
import { decodeLines } from "../text/code-pages.js";

/** Parses many lines at once, from bytes to a block of examples. */
export type BlockKernel = Pick<LibsvmKernel, "text" | "read">;

/** Each thread makes its own, by name. Where a kernel cannot run, it gets `undefined`. */
export const KERNELS = {
  libsvm: (): BlockKernel | undefined => LibsvmKernel.create(decodeLines),
};

export type KernelName = keyof typeof KERNELS;
