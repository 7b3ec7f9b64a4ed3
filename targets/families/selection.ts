import { sfsa } from "../../runtime/methods/sfsa.js";
import { sgdt } from "../../runtime/methods/sgdt.js";
import { sofs } from "../../runtime/methods/sofs.js";
import { truncatedGradient } from "../../runtime/methods/truncated-gradient.js";
import { fofs, pet } from "../../src/learners/first-order.js";
import type { Registered } from "../../src/models/library.js";

export const selection: Registered[] = [sofs, pet, fofs, truncatedGradient, sgdt, sfsa];
