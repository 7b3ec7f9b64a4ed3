import { fail, show } from "../errors.js";
import { ExampleBuilder } from "../features/builder.js";
import type { Example } from "../features/example.js";
import { decimalAt, shortDecimal } from "./numbers.js";
import { type CellReader, endOfToken, type RowReader, startOfToken } from "./rows.js";

const ID_MAX = 4294967295;
const NO_MARK = -1;

function withoutComment(text: string): string {
  const comment = text.indexOf("#");
  return comment < 0 ? text : text.slice(0, comment);
}

export function numberIn(token: string, role: string): number {
  const value = decimalAt(token, 0, token.length);
  if (Number.isNaN(value)) fail("MALFORMED_INPUT", `the ${role} is ${show(token)}: give a number`);
  return value;
}

function numericLabel(token: string): number {
  if (/^(true|false)$/i.test(token)) return token.length === 4 ? 1 : 0;
  const label = decimalAt(token, 0, token.length);
  if (!Number.isFinite(label)) {
    fail("MALFORMED_INPUT", `the label is ${show(token)}: give one finite number`);
  }
  return label;
}

/** The label and the importance of a LIBSVM or Vowpal Wabbit line. */
export const NUMERIC_CELLS: CellReader = {
  labelIn: (token) => (token === "" ? undefined : numericLabel(token)),
  weightIn: (token) => (token === "" ? 1 : numberIn(token, "importance")),
};

function addFeature(text: string, start: number, end: number, into: ExampleBuilder): void {
  const colon = text.indexOf(":", start);
  if (colon < 0 || colon >= end) {
    fail("MALFORMED_INPUT", `${show(text.slice(start, end))} has no colon: give id:value`);
  }
  const id = shortDecimal(text, start, colon, NO_MARK);
  if (!(id <= ID_MAX) || text.charCodeAt(start) < 48) {
    if (text.startsWith("qid:", start)) return;
    fail(
      "MALFORMED_INPUT",
      `the id is ${show(text.slice(start, colon))}: give a whole number from 0 to ${ID_MAX}`,
    );
  }
  const value = decimalAt(text, colon + 1, end);
  if (Number.isNaN(value)) {
    fail(
      "MALFORMED_INPUT",
      `the value of feature ${id} is ${show(text.slice(colon + 1, end))}: give a number`,
    );
  }
  into.add(id, value);
}

/** `label id:value id:value # comment`. runtime/kernels/lines/libsvm.ts reads the usual lines faster. */
export class LibsvmReader implements RowReader {
  label: unknown;
  readonly weight = 1;
  private readonly builder = new ExampleBuilder();

  read(line: string): Example | undefined {
    this.builder.clear();
    const text = withoutComment(line);
    let start = startOfToken(text, 0);
    if (start === text.length) return undefined;
    this.label = this.labelOf(text);
    if (this.label !== undefined) start = startOfToken(text, endOfToken(text, start));
    while (start < text.length) {
      const end = endOfToken(text, start);
      addFeature(text, start, end, this.builder);
      start = startOfToken(text, end);
    }
    return this.builder.finish();
  }

  labelOf(line: string): unknown {
    const start = startOfToken(line, 0);
    const token = withoutComment(line.slice(start, endOfToken(line, start)));
    return token.includes(":") ? undefined : NUMERIC_CELLS.labelIn(token);
  }
}
