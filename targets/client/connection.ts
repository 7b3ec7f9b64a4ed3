import { fail, show } from "../../src/errors.js";
import { readKey, readName } from "../server/protocol.js";
import { ServiceError } from "./service-error.js";

export interface ClientOptions {
  /** Where the service is, with its `prefix` if it has one. */
  url: string | URL;
  /** A token, or a function that gives a fresh one for a key: at its first call, and when one is refused. */
  token: string | ((key: string) => string | Promise<string>);
  /** How often a call is sent before it fails. 5 by default. */
  attemptsMax?: number;
  /** Sends the requests, in place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface CallOptions {
  /** Ends the call, also between attempts. An update that was on its way may still be learned. */
  signal?: AbortSignal;
  /** Makes an update count once however often it is called. By default each call gets a new one. */
  requestId?: string;
}

/** @internal */
export interface Settings extends ClientOptions {
  attemptsMax: number;
}

/** @internal */
export interface Outgoing extends CallOptions {
  method: "GET" | "POST" | "DELETE";
  body?: string | Uint8Array<ArrayBuffer>;
}

const ATTEMPTS_DEFAULT = 5;
// Exponential backoff with full jitter, and the constants of Cloudflare's page on error handling.
const BACKOFF_MS_FIRST = 100;
const BACKOFF_MS_MAX = 20_000;
/** The longest that a limit of requests a minute asks for. A longer wait is the caller's to choose. */
const RETRY_AFTER_SECONDS_MAX = 60;
/** Too many requests, and the failures of a gateway or the storage. */
const PASSING_STATUSES = [429, 502, 503, 504];
/** What a header can hold. */
const VISIBLE_ASCII = /^[!-~]([ -~]*[!-~])?$/;

/** @internal It need only differ from the key's other ids, and not every engine has `crypto`. */
export function newRequestId(): string {
  return [Date.now(), Math.random(), Math.random()].map((part) => part.toString(36)).join("-");
}

function forHeader(value: unknown, what: string): string {
  if (typeof value === "string" && VISIBLE_ASCII.test(value)) return value;
  return fail("INVALID_OPTION", `${what} must be a string of visible ASCII characters`);
}

/** Rejects with the signal's reason if that comes first. */
function unlessAborted<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

function pause(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const passed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, ms);
  });
  return unlessAborted(passed, signal).finally(() => clearTimeout(timer));
}

/** The header holds seconds or a date. */
function retryAfterOf({ headers }: Response): number | undefined {
  const given = headers.get("Retry-After") ?? "";
  const seconds = /^\d+$/.test(given) ? Number(given) : (Date.parse(given) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

async function errorOf(response: Response, requestId: string): Promise<ServiceError> {
  const { status } = response;
  const refusal = (await response.json().catch(() => undefined))?.error;
  const details = { requestId, status, retryAfterSeconds: retryAfterOf(response) };
  if (typeof refusal?.code === "string") {
    return new ServiceError(refusal.code, refusal.message, details);
  }
  return new ServiceError("UNREACHABLE", `something else answered, with status ${status}`, details);
}

/** An overload is not among these, because every retry would add to it. */
function mayPass({ code, status, retryAfterSeconds = 0 }: ServiceError): boolean {
  if (code === "OVERLOADED" || retryAfterSeconds > RETRY_AFTER_SECONDS_MAX) return false;
  return status === undefined || PASSING_STATUSES.includes(status);
}

function waitMs({ retryAfterSeconds = 0 }: ServiceError, attempt: number): number {
  const backoffMs = Math.min(BACKOFF_MS_MAX, BACKOFF_MS_FIRST * 2 ** (attempt - 1));
  return 1000 * retryAfterSeconds + Math.random() * backoffMs;
}

/** @internal */
export function readOptions(options: ClientOptions): Settings {
  const { url, token, attemptsMax = ATTEMPTS_DEFAULT, fetch, ...unknown } = { ...options };
  for (const name of Object.keys(unknown)) {
    fail("INVALID_OPTION", `there is no option "${name}": give url, token, attemptsMax or fetch`);
  }
  if (!/^(https?:\/)?\/[^?#]*$/i.test(`${url}`)) {
    fail("INVALID_OPTION", `url is ${show(url)}: give one like "https://example.com/api"`);
  }
  if (typeof token !== "function") forHeader(token, "token, unless it is a function,");
  if (!Number.isInteger(attemptsMax) || attemptsMax < 1) {
    fail("INVALID_OPTION", `attemptsMax is ${show(attemptsMax)}: give a whole number from 1`);
  }
  if (fetch !== undefined && typeof fetch !== "function") {
    fail("INVALID_OPTION", `fetch is ${show(fetch)}: give a function`);
  }
  return { url: `${url}`.replace(/\/$/, ""), token, attemptsMax, fetch };
}

/** @internal Sends one key's calls, each with the same id until it is answered or cannot be. */
export class Connection {
  readonly key: string;
  readonly #settings: Settings;
  /** Calls that overlap share it, so a function is asked once for all of them. */
  #token: Promise<string> | undefined;

  constructor(settings: Settings, key: string) {
    this.key = readKey(key);
    this.#settings = settings;
  }

  /** `read` is part of each attempt, since a connection may break in the middle of a body. */
  async send<Result>(
    route: string,
    { method, body, signal, requestId = newRequestId() }: Outgoing,
    read: (response: Response) => Promise<Result>,
  ): Promise<Result> {
    forHeader(readName(requestId, "requestId"), "requestId");
    let hasNewToken = false;
    for (let attempt = 1; ; ) {
      const token = this.#currentToken();
      const headers = {
        Authorization: `Bearer ${await unlessAborted(token, signal)}`,
        "Idempotency-Key": requestId,
      };
      const init = { method, body, signal, headers };
      const outcome = await this.#attempt(route, init, requestId, read);
      if (!(outcome instanceof ServiceError)) return outcome;
      if (outcome.status === 401 && typeof this.#settings.token === "function") {
        if (this.#token === token) this.#token = undefined;
        if (hasNewToken) throw outcome;
        hasNewToken = true;
      } else if (attempt < this.#settings.attemptsMax && mayPass(outcome)) {
        await pause(waitMs(outcome, attempt++), signal);
        hasNewToken = false;
      } else throw outcome;
    }
  }

  async #attempt<Result>(
    route: string,
    init: RequestInit,
    requestId: string,
    read: (response: Response) => Promise<Result>,
  ): Promise<Result | ServiceError> {
    // A browser's `fetch` refuses to be called as another object's method.
    const { url, fetch: send = fetch } = this.#settings;
    try {
      const response = await send(`${url}/models/${encodeURIComponent(this.key)}${route}`, init);
      return await (response.ok ? read(response) : errorOf(response, requestId));
    } catch (cause) {
      if (init.signal?.aborted) throw cause;
      const message = `no answer came from ${url}: check the network, and for a page the service's origins`;
      return new ServiceError("UNREACHABLE", message, { requestId, cause });
    }
  }

  #currentToken(): Promise<string> {
    this.#token ??= this.#freshToken().catch((error) => {
      this.#token = undefined;
      throw error;
    });
    return this.#token;
  }

  async #freshToken(): Promise<string> {
    const source = this.#settings.token;
    return forHeader(typeof source === "function" ? await source(this.key) : source, "the token");
  }
}
