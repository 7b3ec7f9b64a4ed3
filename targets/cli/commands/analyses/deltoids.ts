import { type DeltoidFinder, deltoidFinder } from "../../../../src/analysis/deltoid-finder.js";
import { fail, KilolearnError, show } from "../../../../src/errors.js";
import { BadRows, readLines, readRows } from "../../pipeline/rows/read.js";
import { sourceOf } from "../../pipeline/text/source.js";
import { progress } from "../../system/terminal.js";
import { count } from "../common/reports.js";
import { type FinderFlags, finish, openFinder } from "./finder.js";
import { Mixing } from "./mixing.js";

const STREAMS = ["first", "second"] as const;
const STREAM_AND_ITEM = /^([^\s,]+)[\s,]+(.+)$/s;

/** A file's items one at a time, and how many there are. */
async function openItems(path: string, flags: FinderFlags) {
  if (sourceOf(path, flags).sizeBytes === undefined) {
    fail(
      "IO_FAILED",
      `cannot read ${path} twice: give two files, or one input whose lines start with their stream's name`,
    );
  }
  let length = 0;
  for await (const rows of readLines(path, flags)) length += rows.length;
  if (length === 0) fail("MALFORMED_INPUT", `${path} has no items: give one a line`);
  async function* items() {
    for await (const rows of readLines(path, flags)) for (const { text } of rows) yield text.trim();
  }
  return { length, taken: 0, items: items() };
}

/** Reads two files in step, so that both end together, as streams observed side by side would. */
async function learnFiles(finder: DeltoidFinder, paths: string[], flags: FinderFlags) {
  const files = [await openItems(paths[0], flags), await openItems(paths[1], flags)];
  const shown = progress();
  for (let left = files[0].length + files[1].length; left > 0; left--) {
    const side = files[0].taken / files[0].length <= files[1].taken / files[1].length ? 0 : 1;
    const { value } = await files[side].items.next();
    if (value === undefined)
      fail("IO_FAILED", `${paths[side]} shrank while it was read: try again`);
    files[side].taken++;
    finder.learn(value, STREAMS[side]);
    if (left % 4096 === 0) shown.update(() => `${count(finder.examples)} items`);
  }
  return paths;
}

/** The streams are told apart by name: the one that sorts first is the first. */
async function streamNames(path: string, flags: FinderFlags): Promise<string[]> {
  const names = new Set<string>();
  for await (const rows of readRows(sourceOf(path, flags), "look")) {
    for (const { text } of rows) {
      const name = STREAM_AND_ITEM.exec(text.trim())?.[1];
      if (name !== undefined && names.add(name).size === 2) return [...names].sort();
    }
  }
  return fail(
    "MALFORMED_INPUT",
    `${path} does not name two streams: start each line with its stream's name, or give two files`,
  );
}

async function learnMixed(finder: DeltoidFinder, path: string, flags: FinderFlags) {
  const names = await streamNames(path, flags);
  const source = sourceOf(path, flags);
  const badRows = new BadRows(source);
  const mixing = new Mixing();
  const shown = progress();
  for await (const rows of readLines(path, flags)) {
    for (const { text, line } of rows) {
      const [, name, item] = STREAM_AND_ITEM.exec(text.trim()) ?? [];
      const side = names.indexOf(name);
      if (side < 0) {
        const cure = `give ${names.map(show).join(" or ")}, and then an item`;
        badRows.reject(line, new KilolearnError("MALFORMED_INPUT", `it is ${show(text)}: ${cure}`));
        continue;
      }
      mixing.see(side);
      finder.learn(item, STREAMS[side]);
    }
    shown.update(() => `${count(finder.examples)} items`);
  }
  badRows.report();
  mixing.warnIfSorted(`${source.name}: one stream comes after the other`, "give them as two files");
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
      ? await learnMixed(finder, first, flags)
      : await learnFiles(finder, [first, second], flags);
  return finish(finder, flags, {
    summary: `${count(finder.examples)} items`,
    facts: { streams },
    top: finder.top(flags.top),
    headings: ["Times as common", "In", "Item"],
    cellsOf: ({ ratio }) => [Math.max(ratio, 1 / ratio).toFixed(1), streams[ratio >= 1 ? 0 : 1]],
  });
}
