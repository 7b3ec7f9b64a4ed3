import { timingSafeEqual } from "hono/utils/buffer";
import { Jwt } from "hono/utils/jwt";
import { JwtTokenExpired } from "hono/utils/jwt/types";
import { fail, show } from "../../src/errors.js";
import { requireKnownOptions } from "../../src/memory/blueprint.js";
import type { Action } from "./call.js";
import { readKey } from "./protocol.js";
import { refusal } from "./refusal.js";

export interface ClientTokenOptions {
  /** A date, or milliseconds since 1970 as from `Date.now()`. It is rounded down to a second. */
  expiresAt: Date | number;
  /** What the token may do besides learning and reading. */
  allow?: readonly ("import" | "delete")[];
}

/** What a token opens. */
export type Grant = "everything" | { key: string; allow: readonly Action[] };

const ALGORITHM = "HS256";
/** Tells these tokens from others that the same secret may have signed. */
const AUDIENCE = "kilolearn";
const ONLY_IF_ALLOWED: readonly Action[] = ["import", "delete"];
/** Whoever holds a client token can test guesses at the secret without asking the service. */
const SECRET_LENGTH_MIN = 16;
/** As milliseconds this is in 1973, and as seconds in 5138, so a smaller time is in seconds. */
const TIME_MS_MIN = 1e11;

/** Given a string, hono would take a secret with "PUBLIC" or "PRIVATE" in it for a PEM file. */
function signingKey(secret: string): Promise<CryptoKey> {
  const hmac = { name: "HMAC", hash: "SHA-256" };
  const bytes = new TextEncoder().encode(secret);
  return crypto.subtle.importKey("raw", bytes, hmac, false, ["sign", "verify"]);
}

function readExpiry(expiresAt: unknown): number {
  const ms = expiresAt instanceof Date ? expiresAt.getTime() : expiresAt;
  const isInSeconds = ms === expiresAt && (ms as number) < TIME_MS_MIN;
  if (Number.isFinite(ms) && !isInSeconds) return Math.floor((ms as number) / 1000);
  return fail(
    "INVALID_OPTION",
    `expiresAt is ${show(expiresAt)}: give a valid Date, or milliseconds as in Date.now() + 3_600_000`,
  );
}

/** A token for a page or an app, which opens one key until it expires. `secret` is the master token. */
export async function clientToken(
  secret: string,
  key: string,
  options: ClientTokenOptions,
): Promise<string> {
  if (typeof secret !== "string" || secret.length < SECRET_LENGTH_MIN) {
    fail(
      "INVALID_OPTION",
      `the secret is missing or could be guessed from a client token: give the master token, of at least ${SECRET_LENGTH_MIN} random characters`,
    );
  }
  requireKnownOptions("clientToken()", options ?? {}, ["expiresAt", "allow"]);
  const { expiresAt, allow = [] } = options ?? {};
  if (!Array.isArray(allow) || !allow.every((each) => ONLY_IF_ALLOWED.includes(each))) {
    fail("INVALID_OPTION", `allow is ${show(allow)}: give an array of "import", "delete" or both`);
  }
  const claims = { aud: AUDIENCE, sub: readKey(key), exp: readExpiry(expiresAt), allow };
  return Jwt.sign(claims, await signingKey(secret), ALGORITHM);
}

function unauthorized(message: string): Response {
  return refusal("UNAUTHORIZED", message, { "WWW-Authenticate": "Bearer" });
}

/** What a request's `Authorization` header opens, or its refusal. */
export async function grantOf(
  authorization: string | undefined,
  secret: string | undefined,
): Promise<Grant | Response> {
  if (!secret) return unauthorized("the server has no token, so it refuses all: give it one");
  const token = /^Bearer +(.*)$/i.exec(authorization ?? "")?.[1] ?? "";
  if (token && (await timingSafeEqual(secret, token))) return "everything";
  try {
    const checks = { alg: ALGORITHM, aud: AUDIENCE } as const;
    const { sub, exp, allow = [] } = await Jwt.verify(token, await signingKey(secret), checks);
    if (typeof sub === "string" && exp !== undefined && Array.isArray(allow)) {
      return { key: sub, allow };
    }
  } catch (error) {
    if (error instanceof JwtTokenExpired)
      return unauthorized("the token has expired: get a new one");
  }
  return unauthorized("the token is missing or wrong: send Authorization: Bearer <token>");
}

/** The refusal of what a grant does not cover. */
export function forbidden(grant: Grant, key: string, action: Action): Response | undefined {
  if (grant === "everything") return undefined;
  if (grant.key !== key) return refusal("FORBIDDEN", "the token is for another key");
  if (!ONLY_IF_ALLOWED.includes(action) || grant.allow.includes(action)) return undefined;
  return refusal("FORBIDDEN", `the token may not ${action}: make one with allow: ["${action}"]`);
}
