import { fires } from "../../src/learners/fires/index.js";
import { flls, olsf } from "../../src/learners/passive-aggressive/olsf.js";
import { regularizedPa } from "../../src/learners/passive-aggressive/regularized-pa.js";
import type { Registered } from "../../src/models/library.js";

export const drift: Registered[] = [fires, olsf, flls, regularizedPa];
