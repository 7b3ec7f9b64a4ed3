import { join } from "node:path";
import { expect } from "vitest";
import { report, resultOf } from "../../../bench/lib/engines.js";
import { LOAD_MODULE, moduleFiles } from "../../../bench/lib/espruino-module.js";
import { firmware } from "../../../bench/lib/firmware.js";
import { CONFORMANCE_SOURCE } from "../conformance.js";
import { library, root, testIn } from "../mcu/bundles.js";

export const MODULE_FOLDER = join(root, "dist/espruino");

export const filesOf = (build) => moduleFiles(build, MODULE_FOLDER);
export const testOnBoard = (name, body) => testIn(firmware, name, body);

let hasUnicode;

/** A Puck.js's strings have 8 bits to a character, so there the stream's words are cut to that. */
function wordsOfFirmware() {
  hasUnicode ??= resultOf(firmware.run(report(String.raw`"\u043f".charCodeAt(0) > 255`)));
  return hasUnicode ? "" : String.raw`WORDS[3] = "?@87"; WORDS[4] = "-<\x89";`;
}

/** `outcome(call)` is the code that a call is refused with, or what it returns. */
const HELPERS = `${CONFORMANCE_SOURCE}
function outcome(call) {
  try {
    var result = call();
    return result === undefined ? "accepted" : typeof result === "number" ? bitsOf(result) : result;
  } catch (error) {
    return error.name === "KilolearnError" ? error.code : "" + error;
  }
}
`;

/** Runs `setUp` with the module, and returns the value of each expression. One at a time fits in RAM. */
export function evaluate(setUp, expressions, files = filesOf("kilolearn.bin")) {
  const script = `${LOAD_MODULE}${HELPERS}${wordsOfFirmware()}${setUp};${expressions.map(report).join("\n")}`;
  const output = firmware.run(script, files);
  const results = (output.match(/RESULT .*/g) ?? []).map(resultOf);
  expect(results, output.slice(-1000)).toHaveLength(expressions.length);
  return results;
}

/** With the library. `E.defrag` does nothing here. */
export function evaluateOnNode(setUp, expressions) {
  const script = `${HELPERS}${wordsOfFirmware()}${setUp}; return JSON.stringify([${expressions}]);`;
  return JSON.parse(new Function("kilolearn", "E", script)(library, { defrag() {} }));
}

export function expectAsOnNode(setUp, expressions, files) {
  const labelled = (results) => results.map((result, i) => [expressions[i].slice(0, 120), result]);
  expect(labelled(evaluate(setUp, expressions, files))).toEqual(
    labelled(evaluateOnNode(setUp, expressions)),
  );
}
