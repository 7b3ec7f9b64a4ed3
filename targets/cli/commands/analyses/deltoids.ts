import { type DeltoidFinder, deltoidFinder } from "../../../../src/analysis/deltoid-finder.js";
import { countText } from "../../../../src/analysis/figures.js";
import { fail, show } from "../../../../src/errors.js";
import { BadRows } from "../../pipeline/rows/bad-rows.js";
import { readRows } from "../../pipeline/rows/split.js";
import { type InputFile, inputFileOf } from "../../pipeline/text/input-file.js";
import { showProgress } from "../../system/terminal.js";
import { type FinderFlags, openFinder, reportFindings } from "./finder.js";
import { Mixing } from "./mixing.js";

const STREAMS = ["first", "second"] as const;
const STREAM_AND_ITEM = /^([^\s,]+)[\s,]+(.+)$/s;

/** A file's items one at a time, and how many there are. */
async function openItems(file: InputFile) {
  const { path } = file;
  if (file.sizeBytes === undefined) {
    fail(
      "IO_FAILED",
      `cannot read ${path} twice: give two files, or one input whose lines start with their stream's name`,
    );
  }
  let length = 0;
  for await (const rows of readRows(file, "read")) length += rows.length;
  if (length === 0) fail("MALFORMED_INPUT", `${path} has no items: give one a line`);
  async function* items() {
    for await (const rows of readRows(file, "read")) for (const { text } of rows) yield text.trim();
  }
  return { length, taken: 0, items: items() };
}

/** Reads two files in step, so that both end together, as streams observed side by side would. */
async function learnFiles(finder: DeltoidFinder, paths: string[], flags: FinderFlags) {
  const files = [
    await openItems(inputFileOf(paths[0], flags)),
    await openItems(inputFileOf(paths[1], flags)),
  ];
  for (let left = files[0].length + files[1].length; left > 0; left--) {
    const side = files[0].taken / files[0].length <= files[1].taken / files[1].length ? 0 : 1;
    const { value } = await files[side].items.next();
    if (value === undefined)
      fail("IO_FAILED", `${paths[side]} shrank while it was read: try again`);
    files[side].taken++;
    finder.learn(value, STREAMS[side]);
    if (left % 4096 === 0) showProgress(() => `${countText(finder.examples)} items`);
  }
  return paths;
}

/** The streams are told apart by name: the one that sorts first is the first. */
async function streamNames(file: InputFile): Promise<string[]> {
  const names = new Set<string>();
  for await (const rows of readRows(file, "look")) {
    for (const { text } of rows) {
      const name = STREAM_AND_ITEM.exec(text.trim())?.[1];
      if (name !== undefined && names.add(name).size === 2) return [...names].sort();
    }
  }
  return fail(
    "MALFORMED_INPUT",
    `${file.path} does not name two streams: start each line with its stream's name, or give two files`,
  );
}

async function learnMixed(finder: DeltoidFinder, file: InputFile) {
  const names = await streamNames(file);
  const cure = `give ${names.map(show).join(" or ")}, and then an item`;
  const badRows = new BadRows(file);
  const mixing = new Mixing();
  for await (const rows of readRows(file, "read")) {
    badRows.map(rows, ({ text }) => {
      const [, name, item] = STREAM_AND_ITEM.exec(text.trim()) ?? [];
      const side = names.indexOf(name);
      if (side < 0) fail("MALFORMED_INPUT", `it is ${show(text)}: ${cure}`);
      mixing.see(side);
      finder.learn(item, STREAMS[side]);
    });
    showProgress(() => `${countText(finder.examples)} items`);
  }
  badRows.report();
  mixing.warnIfSorted(`${file.name}: one stream comes after the other`, "give them as two files");
  return names;
}

export async function deltoids(
  first: string,
  second: string | undefined,
  flags: FinderFlags,
  budget: string,
): Promise<void> {
  const finder = openFinder("deltoids", deltoidFinder, flags, budget, [first, second]);
  const streams =
    second === undefined
      ? await learnMixed(finder, inputFileOf(first, flags))
      : await learnFiles(finder, [first, second], flags);
  return reportFindings(finder, flags, {
    summary: `${countText(finder.examples)} items`,
    facts: { streams },
    top: finder.top(flags.top),
    headings: ["Times as common", "In", "Item"],
    cellsOf: ({ ratio }) => [Math.max(ratio, 1 / ratio).toFixed(1), streams[ratio >= 1 ? 0 : 1]],
  });
}
