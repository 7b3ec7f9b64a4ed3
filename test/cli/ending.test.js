import { expect, test } from "vitest";
import { scratch } from "./support.js";

const { run } = scratch();

// The hang that this prevents is a race, so the test looks for the collection: V8 calls a requested one "testing".
test.each([
  ["plan", 0],
  ["train missing.csv", 1],
])("%s ends with a garbage collection, without which Node may never exit", (command, expected) => {
  const { status, stdout } = run(command, { node: ["--trace-gc"] });
  expect(status).toBe(expected);
  expect(stdout).toMatch(/Mark-.* testing/);
});
