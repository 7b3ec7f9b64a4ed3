import { isRecord } from "../../features/input.js";
import { Sparse } from "../../features/sparse.js";
import { Text } from "../../features/text.js";

/** Beyond the encoder's own limit, so that it is the one to refuse a record that holds itself. */
const NESTING_MAX = 32;

/** A whole number below 100 stands for itself, and any other for the range of its first digit. */
export function bandOf(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 100) return String(value);
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const digit = Number(mantissa[0]);
  const [near, far] = [digit, digit + 1].map((first) => Number(`${first}e${exponent}`));
  return value > 0 ? `${near}..${far}` : `${-far}..${-near}`;
}

/** A record with each number turned into a category. Any other input is returned as it is. */
export function withBands(input: unknown, depth = 0): unknown {
  const hasFields = isRecord(input) && !(input instanceof Text || input instanceof Sparse);
  if (!hasFields || depth > NESTING_MAX) return input;
  return Object.fromEntries(
    Object.entries(input as object).map(([key, value]) => [
      key,
      Number.isFinite(value) ? bandOf(value) : withBands(value, depth + 1),
    ]),
  );
}
