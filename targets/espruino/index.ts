import type { Options } from "../mcu/create.js";
import { create, load } from "./create.js";
import { sparse, windowFeatures } from "./features.js";
import { link } from "./requests.js";

// The calls of the microcontroller scripts, on Thumb code. Espruino takes thousands of instructions
// for a step of JavaScript, so all that is done for each example or feature is in native/.

const kilolearn = {
  classifier: (options?: Options) => create(false, options),
  regressor: (options?: Options) => create(true, options),
  load,
  sparse,
  windowFeatures,
};

// While RAM is still in one piece, and so that a missing file is told at once.
link();

// For `require`. A module that runs this file with `eval` keeps its own exports.
if (typeof exports === "object") Object.assign(exports, Object.assign({}, kilolearn, exports));

export default kilolearn;
