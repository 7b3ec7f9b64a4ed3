import { deltoidsMethod } from "../../src/analysis/deltoid-finder.js";
import { pmiMethod } from "../../src/analysis/pair-finder.js";
import { explainMethod } from "../../src/analysis/risk-finder.js";
import type { Registered } from "../../src/models/library.js";

export const analyses: Registered[] = [explainMethod, deltoidsMethod, pmiMethod];
