import { pairFinder } from "../../../../src/analysis/pair-finder.js";
import { fail } from "../../../../src/errors.js";
import { readLines } from "../../pipeline/rows/read.js";
import { progress } from "../../system/terminal.js";
import { count } from "../common/reports.js";
import { type FinderFlags, finish, openFinder } from "./finder.js";

export async function pmi(file: string, flags: FinderFlags, budget: string): Promise<void> {
  const finder = openFinder("pmi", pairFinder, flags, budget, [file]);
  const summary = (): string => `${count(finder.examples)} words`;
  const shown = progress();
  for await (const rows of readLines(file, flags)) {
    for (const { text } of rows) finder.learn(text);
    shown.update(summary);
  }
  if (finder.examples === 0) fail("MALFORMED_INPUT", `${file} has no words: give a text`);
  return finish(finder, flags, {
    summary: summary(),
    top: finder.top(flags.top),
    headings: ["PMI", "Pair"],
    cellsOf: (pair) => [pair.pmi.toFixed(2)],
  });
}
