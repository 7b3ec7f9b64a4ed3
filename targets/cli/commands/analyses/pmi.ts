import { countText } from "../../../../src/analysis/figures.js";
import { pairFinder } from "../../../../src/analysis/pair-finder.js";
import { fail } from "../../../../src/errors.js";
import { readRows } from "../../pipeline/rows/split.js";
import { inputFileOf } from "../../pipeline/text/input-file.js";
import { showProgress } from "../../system/terminal.js";
import { type FinderFlags, openFinder, reportFindings } from "./finder.js";

export async function pmi(file: string, flags: FinderFlags, budget: string): Promise<void> {
  const finder = openFinder("pmi", pairFinder, flags, budget, [file]);
  const summary = (): string => `${countText(finder.examples)} words`;
  for await (const rows of readRows(inputFileOf(file, flags), "read")) {
    for (const { text } of rows) finder.learn(text);
    showProgress(summary);
  }
  if (finder.examples === 0) fail("MALFORMED_INPUT", `${file} has no words: give a text`);
  return reportFindings(finder, flags, {
    summary: summary(),
    top: finder.top(flags.top),
    headings: ["PMI", "Pair"],
    cellsOf: (pair) => [pair.pmi.toFixed(2)],
  });
}
