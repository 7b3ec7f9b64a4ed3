import { fail, show } from "../errors.js";
import { composed, decimalOf, OTHER_FIELDS } from "../features/cells.js";
import type { Example } from "../features/example.js";
import type { FieldKind } from "../features/fields.js";
import type { ColumnPlan } from "./columns.js";
import { COLUMNS_MAX, failManyCells } from "./delimited.js";
import type { Dialect } from "./dialect.js";
import { TableReader } from "./table.js";

// Weka's ARFF: a header of attributes, then rows that are dense, `1.5,'a b',yes`, or sparse,
// `{0 1.5, 2 yes}`. Either may end in a weight, `,{3}`. A comment runs from % to the line's end.

export interface Attribute {
  name: string;
  /** `undefined` for a string, which its values must tell. */
  kind: FieldKind | undefined;
  /** The values of a nominal attribute, in their order. */
  values: ReadonlySet<string>;
}

interface Token {
  text: string;
  /** Whether it is one of `MARKS`, out of quotes. */
  isMark: boolean;
}

const MARKS = ",{}";
const ESCAPED: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
const BARE = /[^\s,{}%]+/y;
const SPACES = /\s*/y;

/** Where the quote that opens at `start` closes. */
function closingQuote(line: string, start: number): number {
  let at = start + 1;
  while (at < line.length && line[at] !== line[start]) at += line[at] === "\\" ? 2 : 1;
  if (at >= line.length) {
    fail(
      "MALFORMED_INPUT",
      "a quote is never closed: close it, and put a backslash before any inside",
    );
  }
  return at;
}

function endOfMatch(pattern: RegExp, line: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(line) ? pattern.lastIndex : from;
}

function tokensOf(written: string): Token[] {
  const line = composed(written);
  const tokens: Token[] = [];
  for (let at = endOfMatch(SPACES, line, 0); at < line.length && line[at] !== "%"; ) {
    const isMark = MARKS.includes(line[at]);
    const isQuoted = line[at] === "'" || line[at] === '"';
    let end = at + 1;
    if (!isMark) end = isQuoted ? closingQuote(line, at) + 1 : endOfMatch(BARE, line, at);
    const text = isQuoted
      ? line.slice(at + 1, end - 1).replace(/\\(.)/g, (_, next) => ESCAPED[next] ?? next)
      : line.slice(at, end);
    // A sparse cell is an index, a value and a comma.
    if (tokens.push({ text: text.trim(), isMark }) > 4 * COLUMNS_MAX) failManyCells();
    at = endOfMatch(SPACES, line, end);
  }
  return tokens;
}

function isMark(token: Token | undefined, mark: string): boolean {
  return !!token?.isMark && token.text === mark;
}

/** Commas part values, and so do spaces where there is no comma. Nothing between two is a gap. */
function valuesOf(tokens: Token[]): string[] {
  const stray = tokens.find((token) => token.isMark && token.text !== ",");
  if (stray) fail("MALFORMED_INPUT", `a "${stray.text}" is out of place: put the value in quotes`);
  if (!tokens.some((token) => token.isMark)) return tokens.map(({ text }) => text);
  const values: string[][] = [[]];
  for (const token of tokens) {
    if (token.isMark) values.push([]);
    else values[values.length - 1].push(token.text);
  }
  return values.map((words) => words.join(" "));
}

function attributeOf([name, type, ...rest]: Token[]): Attribute {
  if (!type || name.isMark) fail("MALFORMED_INPUT", "give @attribute a name and a type");
  if (isMark(type, "{") && isMark(rest.at(-1), "}")) {
    return { name: name.text, kind: "category", values: new Set(valuesOf(rest.slice(0, -1))) };
  }
  const attribute = (kind?: FieldKind): Attribute => ({ name: name.text, kind, values: new Set() });
  if (/^(numeric|real|integer)\b/i.test(type.text)) return attribute("number");
  if (/^string$/i.test(type.text)) return attribute();
  if (!/^date$/i.test(type.text)) {
    fail(
      "UNSUPPORTED",
      `${show(name.text)} has the type ${show(type.text)}: give numeric, string, date or {its, values}`,
    );
  }
  const pattern = rest[0]?.text ?? "";
  return attribute(/^d/.test(pattern) ? "dmy" : /^M/.test(pattern) ? "mdy" : "date");
}

/** Takes the lines of a header one by one. */
export class ArffHeader {
  readonly attributes: Attribute[] = [];
  /** Whether `@data` has come. */
  isComplete = false;
  private readonly names = new Set([OTHER_FIELDS, ""]);

  add(line: string): void {
    if (/^\s*(%|@relation\b)/i.test(line)) return;
    const [keyword, ...rest] = tokensOf(line);
    if (/^@data$/i.test(keyword?.text) && rest.length === 0 && this.attributes.length > 0) {
      this.isComplete = true;
      return;
    }
    if (!/^@attribute$/i.test(keyword?.text)) {
      fail("MALFORMED_INPUT", `the header has ${show(line)}: give @attribute lines, then @data`);
    }
    const attribute = attributeOf(rest);
    if (this.names.has(attribute.name)) {
      fail("MALFORMED_INPUT", `the name ${show(attribute.name)} is taken: give another`);
    }
    this.names.add(attribute.name);
    if (this.attributes.push(attribute) > COLUMNS_MAX) failManyCells();
  }
}

/** What a sparse row leaves out is 0, or the first of a nominal attribute's values. */
function sparseCells(tokens: Token[], attributes: Attribute[]): string[] {
  const cells = attributes.map(({ kind, values }) =>
    kind === "number" ? "0" : (values.values().next().value ?? ""),
  );
  const words = tokens.filter((token) => !isMark(token, ","));
  for (let i = 0; i < words.length; i += 2) {
    const [index, value] = [words[i].text, words[i + 1]];
    if (!/^\d+$/.test(index) || Number(index) >= cells.length || !value || value.isMark) {
      fail(
        "MALFORMED_INPUT",
        `the sparse row has ${show(index)}: give an index from 0 to ${cells.length - 1}, then a value`,
      );
    }
    cells[Number(index)] = value.text;
  }
  return cells;
}

function denseCells(tokens: Token[], { length }: Attribute[]): string[] {
  const cells = valuesOf(tokens);
  // MOA ends each row with a comma.
  if (cells.length === length + 1 && cells[length] === "") cells.pop();
  if (cells.length === length) return cells;
  return fail(
    "MALFORMED_INPUT",
    `the row has ${cells.length} values, not ${length}: give one for each attribute, or --skip-bad-rows`,
  );
}

function requireDeclared(cells: string[], attributes: Attribute[]): void {
  for (const [i, { name, values }] of attributes.entries()) {
    if (values.size === 0 || values.has(cells[i]) || cells[i] === "?" || cells[i] === "") continue;
    fail(
      "MALFORMED_INPUT",
      `${show(name)} has ${show(cells[i])}, which its @attribute does not list: add it there, or give --skip-bad-rows`,
    );
  }
}

/** `undefined` for a comment. */
export function parseArffRow(
  line: string,
  attributes: Attribute[],
): { cells: string[]; weight: number } | undefined {
  const tokens = tokensOf(line);
  if (tokens.length === 0) return undefined;
  let weight = 1;
  if (tokens.length > 3 && isMark(tokens.at(-3), "{") && isMark(tokens.at(-1), "}")) {
    weight = decimalOf(tokens.splice(-3)[1].text);
    if (isMark(tokens.at(-1), ",")) tokens.pop();
  }
  const isSparse = isMark(tokens[0], "{") && isMark(tokens.at(-1), "}");
  const cells = isSparse
    ? sparseCells(tokens.slice(1, -1), attributes)
    : denseCells(tokens, attributes);
  requireDeclared(cells, attributes);
  return { cells, weight };
}

/** Gives a row the features of the same row of CSV. */
export class ArffReader extends TableReader {
  private readonly attributes: Attribute[];
  private rowWeight = 1;

  constructor(attributes: Attribute[], dialect: Dialect, plan: ColumnPlan, isLabelNumber: boolean) {
    super(dialect, plan, isLabelNumber);
    this.attributes = attributes;
  }

  override read(text: string): Example | undefined {
    const example = super.read(text);
    this.weight *= this.rowWeight;
    return example;
  }

  protected override cellsOf(text: string): string[] | undefined {
    const row = parseArffRow(text, this.attributes);
    this.rowWeight = row?.weight ?? 1;
    return row?.cells;
  }
}
