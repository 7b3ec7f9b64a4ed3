import { readFileSync } from "node:fs";

/** An ES5 script that declares `conformance(kilolearn, options, count)`, and what that calls. */
export const CONFORMANCE_SOURCE = readFileSync(
  new URL("scripts/conformance.js", import.meta.url),
  "utf8",
);

/** The same script's functions, on Node. */
export const { conformance, conformanceExample, learnConformance, toHex } = new Function(
  `${CONFORMANCE_SOURCE}; return { conformance, conformanceExample, learnConformance, toHex };`,
)();
