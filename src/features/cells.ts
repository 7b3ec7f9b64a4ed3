// How a string is read in a field whose kind is declared. File readers and the encoder share it,
// so that a record gives the same features from a file as from an object.

const MISSING = /^(?:|\?|NA|N\/A|n\/a|#N\/A|NaN|nan|null|NULL|\\N)$/;
const BOOLEAN = /^(?:true|false)$/i;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** No longer cell is missing or changed by `categoryOf`, line breaks aside. */
export const SPECIAL_LENGTH_MAX = 5;

/** In `fields`, the name that stands for every field not listed. */
export const OTHER_FIELDS = "*";

/** All of these take a trimmed cell. */
export function isMissing(cell: string): boolean {
  return cell.length <= SPECIAL_LENGTH_MAX && MISSING.test(cell);
}

/** Spreadsheets write booleans in capitals, and line breaks as their system does. */
export function categoryOf(cell: string): string {
  if (cell.length <= SPECIAL_LENGTH_MAX && BOOLEAN.test(cell)) return cell.toLowerCase();
  return cell.includes("\r") ? cell.replace(/\r\n/g, "\n") : cell;
}

/** NaN unless the text is a plain decimal: `Number` alone also takes "", "0x1f" and "Infinity". */
export function decimalOf(cell: string): number {
  return DECIMAL.test(cell) ? Number(cell) : Number.NaN;
}
