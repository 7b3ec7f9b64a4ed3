import type { RefusalCode } from "../server/protocol.js";

/** A code of the service's, or "UNREACHABLE" when no answer came from it. */
export type ServiceErrorCode = RefusalCode | "UNREACHABLE";

interface Details {
  requestId: string;
  status?: number;
  retryAfterSeconds?: number;
  cause?: unknown;
}

/** A call that the service refused, or that did not reach it. */
export class ServiceError extends Error {
  readonly code: ServiceErrorCode;
  /** Give it to the same call later, and that still counts once. */
  readonly requestId: string;
  /** The HTTP status, if there was a response. */
  readonly status: number | undefined;
  readonly retryAfterSeconds: number | undefined;

  /** @internal */
  constructor(code: ServiceErrorCode, message: string, details: Details) {
    super(message, details);
    this.name = "ServiceError";
    this.code = code;
    this.requestId = details.requestId;
    this.status = details.status;
    this.retryAfterSeconds = details.retryAfterSeconds;
  }
}
