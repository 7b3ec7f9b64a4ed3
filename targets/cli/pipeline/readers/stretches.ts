import { LineKernel } from "../../../../runtime/line-kernel.js";
import { labelsOnly } from "../../../../runtime/line-setup.js";
import { readBlocks } from "../blocks/parse.js";
import { stretchesOfBlocks, stretchesOfRows } from "../blocks/stretches.js";
import { inChosenOrder } from "../rows/shuffle.js";
import { asStretches, type Stretches } from "../rows/stretch.js";
import type { OpenReader, ReaderRequest } from "./request.js";

// A pass over a whole file: through the kernel, if the format has one and the engine allows it.

function kernelFor({ options }: ReaderRequest, setup: Int32Array | undefined) {
  return setup && options.engine !== "js" ? LineKernel.create(setup) : undefined;
}

/** The rows in the order that the user chose. */
export function exampleStretches(request: ReaderRequest, open: OpenReader): Stretches {
  const { file, options } = request;
  const plan = open.kernel;
  const kernel = kernelFor(request, plan?.setup);
  const rows = inChosenOrder(open.rows("read"), options);
  if (!plan || !kernel) return asStretches(rows);
  if (options.shuffle) return stretchesOfRows(rows, kernel, plan.cells);
  return stretchesOfBlocks(file, readBlocks(file, "read", kernel), plan);
}

/** A look at the rows, of which only the labels may be used. */
export function labelStretches(request: ReaderRequest, open: OpenReader): Stretches {
  const { file } = request;
  const plan = open.kernel;
  const kernel = kernelFor(request, plan && labelsOnly(plan.setup));
  if (!plan || !kernel) return asStretches(open.rows("look"));
  return stretchesOfBlocks(file, readBlocks(file, "look", kernel), plan);
}
