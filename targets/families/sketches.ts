import { awm } from "../../runtime/methods/awm.js";
import { wm } from "../../runtime/methods/wm.js";
import { countMin } from "../../src/learners/sketches/count-min.js";
import { hashing } from "../../src/learners/sketches/hashing.js";
import { probabilisticTruncation } from "../../src/learners/sketches/probabilistic-truncation.js";
import { spaceSaving } from "../../src/learners/sketches/space-saving.js";
import { truncation } from "../../src/learners/sketches/truncation.js";
import { unbounded } from "../../src/learners/sketches/unbounded.js";
import type { Registered } from "../../src/models/library.js";

export const sketches: Registered[] = [
  awm,
  wm,
  hashing,
  truncation,
  probabilisticTruncation,
  spaceSaving,
  countMin,
  unbounded,
];
