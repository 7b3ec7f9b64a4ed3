// How a string is read in a field whose kind is declared. File readers and the encoder share it,
// so that a record gives the same features from a file as from an object.

/** None is longer than four characters. */
export const MISSING = ["", "?", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "NULL", "\\N"];
const BOOLEAN = /^(?:true|false)$/i;
const BEYOND_LATIN = /[^\0-\u02ff]/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** In `fields`, the name that stands for every field not listed. */
export const OTHER_FIELDS = "*";

/** Accents joined to their letters, which macOS stores apart. Unicode keeps this form stable. */
export function composed(text: string): string {
  return BEYOND_LATIN.test(text) ? text.normalize() : text;
}

/** This and the rest take a trimmed cell. */
export function isMissing(cell: string): boolean {
  return cell.length <= 4 && MISSING.includes(cell);
}

/** Spreadsheets write booleans in capitals, and line breaks as their system does. */
export function categoryOf(cell: string): string {
  if (cell.length <= 5 && BOOLEAN.test(cell)) return cell.toLowerCase();
  return cell.includes("\r") ? cell.replace(/\r\n/g, "\n") : cell;
}

/** NaN unless the text is a plain decimal: `Number` alone also takes "", "0x1f" and "Infinity". */
export function decimalOf(cell: string): number {
  return DECIMAL.test(cell) ? Number(cell) : Number.NaN;
}
