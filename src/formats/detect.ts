import { fail } from "../errors.js";
import { COLUMNS_MAX, splitCells, TableSplitter } from "./delimited.js";
import type { Format } from "./names.js";
import { attempt, type FileRow } from "./rows.js";

/** How many of a file's first lines tell its format and its delimiter. */
export const DETECTION_LINES = 200;
const LINE_START_LENGTH = 200;
const DELIMITERS = ["\t", ";", ",", "|"];

const EXTENSIONS: [RegExp, Format][] = [
  [/\.(libsvm|svm|svmlight)$/, "libsvm"],
  [/\.vw$/, "vw"],
  [/\.arff$/, "arff"],
  [/\.(jsonl|ndjson)$/, "jsonl"],
  [/\.(csv|tsv|tab)$/, "csv"],
];
const LINE_PATTERNS: [RegExp, Format][] = [
  [/^\{\s*("|\}|$)/, "jsonl"],
  // A table with bars between its cells has no space before the first, or has one after each.
  [/^(?!.*\| .*\| )([+-]?[\d.]+( +[^\s,;|]+){0,3} +[^\s,;|]*)?\|[^\t]*$/, "vw"],
  [/^([^\s;|:]+\s+)?(qid|\d+):[^\s:]+\s+\d+:|^([^\s,;|:]+\s+)?[^\s,;|:]+:[^,;|\t]*(#|$)/, "libsvm"],
];

/** Lines that could also be rows of a table, as they are taken to be when columns are expected. */
const COLUMNLESS_PATTERNS: [RegExp, Format][] = [
  [/(^|\s)__label__[^\s,;]+(\s|$)/, "fasttext"],
  // A label and a bar, and then a namespace or a name:value, which a cell is unlikely to be.
  [
    /^([^\t|]*\t)?([+-]?[\d.]+( +[^\s,;|]+){0,3} +[^\s,;|]*)?\|([^\s|]+ +[^\s|]|([^\t]* )?([^\s\d|:][^\s|:]*)?:[+-]?\.?\d)[^\t]*$/,
    "vw",
  ],
];

/** The format that a file's name stands for, if any. */
export function formatOfName(fileName: string): Format | undefined {
  const name = fileName.toLowerCase().replace(/\.gz$/, "");
  return EXTENSIONS.find(([extension]) => extension.test(name))?.[1];
}

/** "csv" stands for any table, whatever its delimiter. */
export function detectFormat(fileName: string, lines: FileRow[], expectsColumns = false): Format {
  const starts = lines
    .map(({ text }) => text.trimStart().slice(0, LINE_START_LENGTH))
    .filter((start) => !start.startsWith("#"));
  if (/^\[\s*(\{|$)/.test(starts[0] ?? "")) {
    fail("UNSUPPORTED", "this is one JSON array: give an object a line, as `jq -c '.[]'` writes");
  }
  const named = formatOfName(fileName);
  if (named) return named;
  const opening = starts.find((start) => !start.startsWith("%"));
  const isAllComment = opening === undefined && starts.length === DETECTION_LINES;
  if (isAllComment || /^@(relation|attribute)\s/i.test(opening ?? "")) return "arff";
  // A label with no features says nothing of the format.
  const telling = starts.filter((start) => !/^[+-]?[\d.]+\s*$/.test(start));
  if (telling.length === 0) return "libsvm";
  const [json, ...others] = LINE_PATTERNS;
  const matched = [json, ...(expectsColumns ? [] : COLUMNLESS_PATTERNS), ...others].find(
    ([pattern]) => 2 * telling.filter((start) => pattern.test(start)).length >= telling.length,
  );
  return matched?.[1] ?? "csv";
}

/** The commonest of some numbers, the largest on a tie, and its share of them. */
export function commonest(numbers: number[]): { value: number; share: number } {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  const [value, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { value, share: count / Math.max(1, numbers.length) };
}

/** 0 for a malformed row. A row over the limit shows its delimiter, so that the limit is told. */
function widthOf(row: string, delimiter: string): number {
  const width = attempt(() => splitCells(row, delimiter).length);
  return width ?? (row.split(delimiter, COLUMNS_MAX + 1).length > COLUMNS_MAX ? COLUMNS_MAX : 0);
}

/** The delimiter that cuts the most rows into the same number of cells. */
export function detectDelimiter(lines: FileRow[]): string {
  const declared = /^"?sep=([^"])"?$/i.exec(lines[0]?.text ?? "");
  if (declared) return declared[1];
  const text = lines.map((line) => line.text).join("\n");
  const fits = DELIMITERS.map((delimiter) => {
    const splitter = new TableSplitter(delimiter);
    const rows = [...splitter.split(text), ...splitter.finish()];
    const widths = rows.map((row) => widthOf(row.text, delimiter));
    return { delimiter, ...commonest(widths) };
  }).filter(({ value }) => value > 1);
  const best = fits.filter(({ share }) => fits.every((other) => share >= other.share));
  const areCommasDecimal = !/\D,|,\D/.test(text);
  if (best[0]?.delimiter !== "\t" && !areCommasDecimal) best.sort((a, b) => b.value - a.value);
  return best[0]?.delimiter ?? ",";
}
