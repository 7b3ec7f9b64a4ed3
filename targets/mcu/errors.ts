import type { ErrorCode } from "../../src/errors.js";

// Stands in for src/errors.ts. The codes are the same. The library's messages go unread, so the
// minifier leaves them out.

/** The message is the code, and its subject if there is one. */
export function refuse(code: ErrorCode, subject?: string): never {
  const error = new Error(subject ? `${code}: ${subject}` : code) as Error & { code: ErrorCode };
  error.name = "KilolearnError";
  error.code = code;
  throw error;
}

export function fail(code: ErrorCode, _message: string): never {
  refuse(code);
}

export function show(_value: unknown): string {
  return "";
}
