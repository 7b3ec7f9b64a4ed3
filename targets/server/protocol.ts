import { type ErrorCode, fail, show } from "../../src/errors.js";

// What the service and its client agree on. The client's bundle holds this file, and no other of this folder.

export type RefusalCode =
  | ErrorCode
  | "UNAUTHORIZED"
  | "FORBIDDEN"
  | "NOT_FOUND"
  | "METHOD_NOT_ALLOWED"
  | "REQUEST_ID_REUSED"
  | "RATE_LIMITED"
  | "OVERLOADED"
  | "INTERNAL_ERROR"
  | "UNAVAILABLE";

/** The values that JSON lacks. They travel as a string, an ISO date, and `{ ids, values }`. */
export type ValueType = "text" | "date" | "sparse";
/** The names and positions that lead from an example to one of its values. */
export type Path = (string | number)[];
/** An example's `types`. It lies beside the values, so that no record can be mistaken for it. */
export type ValueTypes = Partial<Record<ValueType, Path[]>>;

const NAME_LENGTH_MAX = 256;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** A key, or a request id. */
export function readName(name: unknown, what: string): string {
  if (typeof name !== "string" || name === "" || name.length > NAME_LENGTH_MAX) {
    fail("MALFORMED_INPUT", `${what} is ${show(name)}: give 1 to ${NAME_LENGTH_MAX} characters`);
  }
  return name;
}

/** A key that is to be written into a URL, where a dot or two would be steps to another path. */
export function readKey(given: unknown): string {
  const key = readName(given, "the key");
  if (key === "." || key === ".." || LONE_SURROGATE.test(key)) {
    fail("MALFORMED_INPUT", `no URL can hold the key ${show(key)}: give another`);
  }
  return key;
}
