import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "vitest";
import { report, resultOf } from "../../../bench/lib/engines.js";
import { unpackedPackage } from "../../package/unpacked.js";
import { testNeeding } from "../../support/checks.js";
import { CONFORMANCE_SOURCE, toHex } from "../conformance.js";

export const { root } = unpackedPackage();

/** The full library, which the bundles must agree with. */
export const library = await import(pathToFileURL(join(root, "dist/index.js")).href);

const CLASSES = ["classes", { budget: 2048, classes: ["spam"], classesMax: 4 }];
const REGRESSION = ["regression", { budget: 2048 }];

/** For each script's method, its tasks beside two classes, with options for the conformance stream. */
export const TASK_RUNS = {
  packed: [CLASSES, REGRESSION],
  net: [CLASSES, REGRESSION],
  awm: [CLASSES],
  truncation: [CLASSES],
  sofs: [CLASSES],
  sgdt: [REGRESSION],
};
export const METHODS = Object.keys(TASK_RUNS);

export function bundleOf(method) {
  return readFileSync(
    join(root, `dist/mcu/${method === "packed" ? "kilolearn" : method}.js`),
    "utf8",
  );
}

/** A bundle on Node, strict, and without `Math.imul`, as on Espruino. */
export function openBundle(method) {
  const math = Object.create(Math, { imul: { value: undefined } });
  return new Function("Math", `"use strict"; ${bundleOf(method)}; return kilolearn;`)(math);
}

/** Runs a script in an engine, then `setUp`, and returns the value of `result`. */
export function run(engine, method, setUp, result) {
  return resultOf(
    engine.run(`${bundleOf(method)}\n${CONFORMANCE_SOURCE}${setUp};${report(result)}`),
  );
}

/** ES5 for some bytes. Engines limit the length of an array literal. */
export function literalOf(bytes) {
  return `(function (hex) {
    var bytes = new Uint8Array(hex.length / 2);
    for (var i = 0; i < bytes.length; i++) bytes[i] = parseInt(hex.slice(2 * i, 2 * i + 2), 16);
    return bytes;
  })("${toHex(bytes)}")`;
}

/** Espruino needs most of it. */
const TIMEOUT_MS = 600000;

/** A test in a small engine. One that CI lacks runs only when its path is given. */
export function testIn(engine, name, body) {
  const title = `${engine.name}: ${name}`;
  if (engine.inCi || engine.present)
    testNeeding(engine.present, engine.needs, title, body, TIMEOUT_MS);
  else test.skip(`${title} (needs ${engine.needs})`, body);
}
