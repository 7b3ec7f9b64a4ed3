import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "vitest";
import { unpackedPackage } from "../../package/unpacked.js";
import { testNeeding } from "../../support/checks.js";

export const { root } = unpackedPackage();

/** The full library, which the bundles must agree with. */
export const library = await import(pathToFileURL(join(root, "dist/index.js")).href);

export const METHODS = ["packed", "awm", "truncation", "sofs", "sgdt"];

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

/** A test in a small engine. One that CI lacks runs only when its path is given. */
export function testIn(engine, name, body) {
  const title = `${engine.name}: ${name}`;
  if (engine.inCi || engine.present) testNeeding(engine.present, engine.needs, title, body);
  else test.skip(`${title} (needs ${engine.needs})`, body);
}
