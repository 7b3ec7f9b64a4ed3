import { fofs, pet } from "../../src/learners/first-order.js";
import { sfsa } from "../../src/learners/sgd/sfsa.js";
import { sgdt } from "../../src/learners/sgd/sgdt.js";
import { truncatedGradient } from "../../src/learners/sgd/truncated-gradient.js";
import { sofs } from "../../src/learners/sofs/index.js";
import type { Registered } from "../../src/models/library.js";

export const selection: Registered[] = [sofs, pet, fofs, truncatedGradient, sgdt, sfsa];
