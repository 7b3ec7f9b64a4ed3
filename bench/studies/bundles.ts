import { gzippedImportBytes } from "../lib/bundle-size.js";
import { printTable } from "../lib/report.js";

const IMPORTS = [
  ["packed", "classifier, load, sparse, text"],
  ["net", "classifier, load, windowFeatures"],
  ["ranker", "ranker, load"],
  ["suggester", "suggester, load"],
  ["client", "modelClient, text"],
  ["index", "classifier, load, sparse, text"],
];

const rows = [];
for (const [entry, names] of IMPORTS) {
  rows.push({
    From: entry === "index" ? "kilolearn" : `kilolearn/${entry}`,
    Imports: names,
    "KB, gzipped": ((await gzippedImportBytes(`${entry}.js`, names)) / 1000).toFixed(1),
  });
}
printTable("Through Rollup and Terser, with the WASM inside", rows);
