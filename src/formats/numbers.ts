import { fail, show } from "../errors.js";
import { decimalOf } from "../features/cells.js";

export type DecimalMark = "point" | "comma";

/** From this many digits on, doubles no longer tell all whole numbers apart. */
export const LONG_ID_DIGITS = 16;
export const LONG_WHOLE_NUMBER = new RegExp(`^-?[1-9]\\d{${LONG_ID_DIGITS - 1},}$`);

const POINT = 46;
const EXACT_DIGITS_MAX = 15;
const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];
const DRESSED_LENGTH_MAX = 64;
/** In each column. */
const MARKS_SEEN_MAX = 200;
const CURRENCY = /^([+-]?)[$€£¥₹]\s?|\s?[$€£¥₹]$/;
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:['’\s]\d{3})+)(?:\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};

/**
 * What `Number` gives for a short decimal with no exponent, without making a string. NaN for
 * anything else. `mark` is the code of the decimal mark.
 */
export function shortDecimal(text: string, start: number, end: number, mark: number): number {
  const first = text.charCodeAt(start);
  let digits = 0;
  let markAt = -1;
  let mantissa = 0;
  for (let i = first === 45 || first === 43 ? start + 1 : start; i < end; i++) {
    const code = text.charCodeAt(i);
    if (code >= 48 && code <= 57) {
      mantissa = mantissa * 10 + (code - 48);
      digits++;
    } else if (code === mark && markAt < 0) markAt = i;
    else return Number.NaN;
  }
  if (digits === 0 || digits > EXACT_DIGITS_MAX) return Number.NaN;
  const value = markAt < 0 ? mantissa : mantissa / POWERS_OF_TEN[end - markAt - 1];
  return first === 45 ? -value : value;
}

/** Any decimal with a point, or NaN. */
export function decimalAt(text: string, start: number, end: number): number {
  const value = shortDecimal(text, start, end, POINT);
  return Number.isNaN(value) ? decimalOf(text.slice(start, end)) : value;
}

function withMark(cell: string, mark: DecimalMark): number {
  if (mark === "point") return decimalAt(cell, 0, cell.length);
  return cell.includes(".") ? Number.NaN : decimalOf(cell.replace(",", "."));
}

/** A number as a spreadsheet may show it: 1,234.5 or $5 or 12% or (3.5). NaN if it is none. */
export function dressedNumber(cell: string, mark: DecimalMark): number {
  const plain = withMark(cell, mark);
  if (!Number.isNaN(plain) || cell.length > DRESSED_LENGTH_MAX || !/\d/.test(cell)) return plain;
  const bare = cell
    .replace(/^\((.*)\)$/, "-$1")
    .replace(/^([\d.,]+)-$/, "-$1")
    .replace(/^[−–]/, "-")
    .replace(CURRENCY, "$1")
    .replace(/\s?%$/, "");
  const separators = mark === "point" ? /[,'’\s]/g : /[.'’\s]/g;
  const digits = GROUPED[mark].test(bare) ? bare.replace(separators, "") : bare;
  return withMark(cell.endsWith("%") ? `${digits}e-2` : digits, mark);
}

export function isNumeric(cell: string): boolean {
  if (!Number.isNaN(shortDecimal(cell, 0, cell.length, POINT))) return true;
  return !(
    Number.isNaN(dressedNumber(cell, "point")) && Number.isNaN(dressedNumber(cell, "comma"))
  );
}

/** The mark that most of the cells with only one reading have, if any has. */
export function detectDecimalMark(numericColumns: string[][]): DecimalMark | undefined {
  const hasMark = (cell: string): boolean => cell.includes(".") || cell.includes(",");
  let lead = 0;
  for (const cell of numericColumns.flatMap((cells) =>
    cells.filter(hasMark).slice(0, MARKS_SEEN_MAX),
  )) {
    if (Number.isNaN(dressedNumber(cell, "comma"))) lead++;
    if (Number.isNaN(dressedNumber(cell, "point"))) lead--;
  }
  if (lead === 0) return undefined;
  return lead > 0 ? "point" : "comma";
}

/** For a file that has not shown its mark. Semicolons make 1.234 as doubtful as 1,234 always is. */
export function numberWithEitherMark(cell: string, delimiter: string): number {
  if (!/[.,]/.test(cell)) return dressedNumber(cell, "point");
  const [point, comma] = [dressedNumber(cell, "point"), dressedNumber(cell, "comma")];
  if (Number.isNaN(point)) return comma;
  if (!Number.isNaN(comma) && comma !== point && (delimiter === ";" || cell.includes(","))) {
    fail(
      "AMBIGUOUS_INPUT",
      `${show(cell)} may be ${point} or ${comma}: give --decimal point or --decimal comma`,
    );
  }
  return point;
}
