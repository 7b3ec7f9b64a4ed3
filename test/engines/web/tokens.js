import { createHmac } from "node:crypto";
import { clientToken } from "../../../dist/cloudflare.js";
import { TOKEN } from "./client.js";

const encode = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");

export function tokenFor(key, options, secret = TOKEN) {
  return clientToken(secret, key, { expiresAt: Date.now() + 3_600_000, ...options });
}

/** A JWT made without the package, as a server in another language would. */
export function signed(claims, alg = "HS256") {
  const start = `${encode({ alg, typ: "JWT" })}.${encode(claims)}`;
  return `${start}.${createHmac(`sha${alg.slice(2)}`, TOKEN)
    .update(start)
    .digest("base64url")}`;
}

/** Tokens that must not open `key`, each with the status and the code of its refusal. */
export async function badTokens(key) {
  const allow = ["import", "delete"];
  const forOther = await tokenFor(`${key}2`, { allow });
  const [header, , signature] = forOther.split(".");
  const claims = { aud: "kilolearn", sub: key, exp: Math.floor(Date.now() / 1000) + 3600, allow };
  const invalid = [
    await tokenFor(key, { allow, expiresAt: Date.now() - 1 }),
    await tokenFor(key, { allow }, `${TOKEN}2`),
    `${header}.${encode(claims)}.${signature}`,
    `${header}.${encode(claims)}.`,
    `${encode({ alg: "none", typ: "JWT" })}.${encode(claims)}.`,
    signed(claims, "HS512"),
    ...["aud", "sub", "exp"].map((claim) => signed({ ...claims, [claim]: undefined })),
  ];
  return [...invalid.map((token) => [token, 401, "UNAUTHORIZED"]), [forOther, 403, "FORBIDDEN"]];
}
