import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

/** The error that a call throws, which must be the library's own. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    expect(error.name, error.stack).toBe("KilolearnError");
    return error;
  }
  throw new Error("the call was not refused");
}

export function expectSameBytes(actual, expected) {
  expect(actual.length).toBe(expected.length);
  // The checksum, in bytes 8 to 11, differs whenever anything else does, so it is looked at last.
  const differing = actual.findIndex((byte, i) => byte !== expected[i] && i >> 2 !== 2);
  expect(differing, "the first byte that differs").toBe(-1);
  expect(Buffer.compare(actual, expected)).toBe(0);
}

/** A test that needs something a fresh machine lacks: skipped there, and required in CI. */
export function testNeeding(present, what, name, body, timeout) {
  if (present) return test(name, body, timeout);
  if (!process.env.CI) return test.skip(`${name} (needs ${what})`, body);
  return test(name, () => {
    throw new Error(`CI must provide ${what}`);
  });
}

export const DATA =
  process.env.KILOLEARN_DATA ?? fileURLToPath(new URL("../../../shared/data", import.meta.url));

export function testWithData(name, body, timeout) {
  return testNeeding(
    existsSync(DATA),
    "the public data sets, in KILOLEARN_DATA",
    name,
    body,
    timeout,
  );
}
