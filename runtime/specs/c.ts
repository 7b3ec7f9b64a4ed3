// What the kernels and targets/c agree on, beyond the specs of the methods.

import { net } from "../../src/learners/net/index.js";
import { packed } from "../../src/learners/packed/index.js";
import { personal } from "../../src/learners/personal/index.js";
import { CALL } from "./call.js";
import { SETTINGS as PACKED_SETTINGS } from "./packed.js";

export const CODES = { packed: packed.code, net: net.code, personal: personal.code };

/** The words of a call, and then those that only C has. `model` and the next two are addresses. */
export const WORDS = [
  ...Object.keys(CALL),
  "model",
  "targetScale",
  "baseScores",
  "baseClasses",
  "baseColumns",
  "method",
];

export const SETTINGS = [
  ...PACKED_SETTINGS,
  "classesMax",
  "labelBytes",
  "fieldBytes",
  "nameBytes",
  "labelShare",
];
