import { awm } from "../../src/learners/sketches/awm.js";
import { hashing } from "../../src/learners/sketches/hashing.js";
import { truncation } from "../../src/learners/sketches/truncation.js";
import { unbounded } from "../../src/learners/sketches/unbounded.js";
import { wm } from "../../src/learners/sketches/wm.js";
import type { Registered } from "../../src/models/library.js";

export const sketches: Registered[] = [awm, wm, hashing, truncation, unbounded];
