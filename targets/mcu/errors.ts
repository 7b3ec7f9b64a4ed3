import type { ErrorCode } from "../../src/errors.js";

// Stands in for src/errors.ts. The codes are the same, and a message is its code and its subject.

export function fail(code: ErrorCode, subject?: unknown): never {
  const error = new Error(subject ? `${code}: ${subject}` : code) as Error & { code: ErrorCode };
  error.name = "KilolearnError";
  error.code = code;
  throw error;
}

export function requireConsistent(holds: unknown): asserts holds {
  if (!holds) fail("SNAPSHOT_INCONSISTENT");
}

export const show = String;
