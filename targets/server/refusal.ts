import { type ErrorCode, KilolearnError } from "../../src/errors.js";

type Code =
  | ErrorCode
  | "UNAUTHORIZED"
  | "NOT_FOUND"
  | "METHOD_NOT_ALLOWED"
  | "REQUEST_ID_REUSED"
  | "UNAVAILABLE";

const STATUSES: Partial<Record<Code, number>> = {
  UNAUTHORIZED: 401,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  BASE_MISMATCH: 409,
  MODEL_MISMATCH: 409,
  UNSUPPORTED: 409,
  LIMIT_EXCEEDED: 413,
  REQUEST_ID_REUSED: 422,
  IO_FAILED: 500,
  UNAVAILABLE: 503,
};

export function refusal(code: Code, message: string, headers?: Record<string, string>): Response {
  return Response.json({ error: { code, message } }, { status: STATUSES[code] ?? 400, headers });
}

/** The library's refusals are the client's to read. Any other error is thrown on. */
export function refusalOf(error: unknown): Response {
  if (error instanceof KilolearnError) return refusal(error.code, error.message);
  throw error;
}
