import { KilolearnError } from "../../src/errors.js";
import type { RefusalCode } from "./protocol.js";

const STATUSES: Partial<Record<RefusalCode, number>> = {
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  BASE_MISMATCH: 409,
  MODEL_MISMATCH: 409,
  UNSUPPORTED: 409,
  LIMIT_EXCEEDED: 413,
  REQUEST_ID_REUSED: 422,
  RATE_LIMITED: 429,
  OVERLOADED: 429,
  IO_FAILED: 500,
  INTERNAL_ERROR: 500,
  UNAVAILABLE: 503,
};

export function refusal(
  code: RefusalCode,
  message: string,
  headers?: Record<string, string>,
): Response {
  return Response.json({ error: { code, message } }, { status: STATUSES[code] ?? 400, headers });
}

/** The library's refusals are the client's to read. Any other error is for the log alone. */
export function refusalOf(error: unknown): Response {
  if (error instanceof KilolearnError) return refusal(error.code, error.message);
  console.error(error);
  return refusal("INTERNAL_ERROR", "the service failed, and a retry will not help: see its log");
}

/** For a failure of the storage or the network, which may pass. */
export function unavailable(error: unknown): Response {
  console.error(error);
  return refusal("UNAVAILABLE", "the request did not finish: retry with its Idempotency-Key");
}
