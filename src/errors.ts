export type ErrorCode =
  | "INVALID_OPTION"
  | "INVALID_EXAMPLE"
  | "INVALID_LABEL"
  | "UNKNOWN_METHOD"
  | "UNSUPPORTED"
  | "BUDGET_TOO_SMALL"
  | "LIMIT_EXCEEDED"
  | "MALFORMED_INPUT"
  | "AMBIGUOUS_INPUT"
  | "IO_FAILED"
  | "NOT_A_SNAPSHOT"
  | "SNAPSHOT_TRUNCATED"
  | "SNAPSHOT_ALTERED"
  | "SNAPSHOT_INCONSISTENT"
  | "SNAPSHOT_TOO_NEW"
  | "SNAPSHOT_MISALIGNED"
  | "MODEL_MISMATCH"
  | "BASE_MISMATCH";

/** Every refusal. `code` is stable; the message names the cause and the cure. */
export class KilolearnError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.name = "KilolearnError";
    this.code = code;
  }
}

export function fail(code: ErrorCode, message: string): never {
  throw new KilolearnError(code, message);
}

/** A user's value as a message shows it: short, and quoted when it is text. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  }
  if (Array.isArray(value)) return "an array";
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
