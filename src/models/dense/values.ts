import { type ErrorCode, fail, show } from "../../errors.js";
import type { Values } from "../../structures/column-table.js";
import type { Feature } from "../explanations.js";
import { requireTopCount } from "../model.js";

/** A row of numbers by position, or by name where the model has names. */
export type Row = Values | Record<string, number | null | undefined>;

/** Small enough that the fourth powers in the arithmetic stay finite. */
const VALUE_MAX = 1e30;

export function isList(given: unknown): given is ArrayLike<unknown> {
  return Array.isArray(given) || (ArrayBuffer.isView(given) && "length" in given);
}

export function own(record: object, key: string): unknown {
  return Object.hasOwn(record, key) ? (record as Record<string, unknown>)[key] : undefined;
}

/** Whether a value is a usable number, or missing. */
export function isReading(value: unknown): value is number | null | undefined {
  if (typeof value === "number") return !(Math.abs(value) > VALUE_MAX);
  return value === null || value === undefined;
}

export function refuseReading(value: unknown, where: string): never {
  return fail(
    "INVALID_EXAMPLE",
    `${where} is ${show(value)}: give a number within ±1e30, or null if it is missing`,
  );
}

export function requireList(
  given: unknown,
  what: string,
  code: ErrorCode = "INVALID_EXAMPLE",
): asserts given is ArrayLike<unknown> {
  if (!isList(given)) fail(code, `${what} is ${show(given)}: give an array`);
}

export function readNumberTarget(target: unknown): number {
  if (typeof target !== "number" || !(Math.abs(target) <= VALUE_MAX)) {
    fail("INVALID_LABEL", `the target is ${show(target)}: give a number within ±1e30`);
  }
  return target;
}

export function readBinaryTarget(target: unknown): number {
  if (target === true || target === 1) return 1;
  if (target === false || target === 0 || target === -1) return 0;
  return fail("INVALID_LABEL", `the label is ${show(target)}: give true/false, 1/0 or +1/-1`);
}

export function requireIndex(index: unknown, count: number, what: string): void {
  if (!Number.isInteger(index) || (index as number) < 0 || (index as number) >= count) {
    fail("INVALID_OPTION", `${what} is ${show(index)}: give a whole number from 0 to ${count - 1}`);
  }
}

export function feature(id: number, name: string | undefined, weight: number): Feature {
  return name ? { id, name, weight } : { id, weight };
}

/** Those with a weight, by `sizes`: what one deviation of each adds, so that units do not count. */
export function strongest(features: Feature[], sizes: number[], count: number): Feature[] {
  requireTopCount(count, "features");
  return features
    .map((_, i) => i)
    .filter((i) => features[i].weight !== 0)
    .sort((a, b) => Math.abs(sizes[b]) - Math.abs(sizes[a]) || features[a].id - features[b].id)
    .slice(0, count)
    .map((i) => features[i]);
}
