import { packed } from "../runtime/methods/packed.js";
import type { Registered } from "../src/models/library.js";
import { analyses } from "./families/analyses.js";
import { dense } from "./families/dense.js";
import { drift } from "./families/drift.js";
import { selection } from "./families/selection.js";
import { sketches } from "./families/sketches.js";

/** Every method. The first is the default. */
export const registry: readonly Registered[] = [
  packed,
  ...sketches,
  ...selection,
  ...drift,
  ...dense,
  ...analyses,
];
