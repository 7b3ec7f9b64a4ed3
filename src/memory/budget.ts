import budgets from "../../memory-budgets.json" with { type: "json" };
import { fail, show } from "../errors.js";
import { BUDGET_BYTES_MAX } from "./layout.js";

/** Bytes, a size such as "8KiB" or "1.5MB", or the name of a device profile. */
export type Budget = number | string;

const UNIT_BYTES = { b: 1, kb: 1e3, kib: 1024, mb: 1e6, mib: 1048576, gb: 1e9, gib: 1073741824 };
const SIZE = /^\s*(\d+(?:\.\d+)?)\s*(b|[kmg]i?b)?\s*$/i;

function bytesOfText(size: string): number {
  const profiles: Record<string, { budgetBytes: number }> = budgets.profiles;
  if (Object.keys(profiles).includes(size)) return profiles[size].budgetBytes;
  const match = SIZE.exec(size);
  if (!match) return Number.NaN;
  const unit = (match[2] ?? "b").toLowerCase() as keyof typeof UNIT_BYTES;
  return unit === "b" ? Number(match[1]) : Math.floor(Number(match[1]) * UNIT_BYTES[unit]);
}

export function parseBudget(budget: unknown, optionName = "budget"): number {
  const bytes = typeof budget === "string" ? bytesOfText(budget) : budget;
  if (typeof bytes !== "number" || !Number.isInteger(bytes) || bytes < 1) {
    const profiles = Object.keys(budgets.profiles).join(", ");
    fail(
      "INVALID_OPTION",
      `${optionName} is ${show(budget)}: give whole bytes, a size such as "8KiB", or a profile (${profiles})`,
    );
  }
  if (bytes > BUDGET_BYTES_MAX) {
    fail("LIMIT_EXCEEDED", `${optionName} is ${show(budget)}: the most is 1GiB`);
  }
  return bytes;
}
