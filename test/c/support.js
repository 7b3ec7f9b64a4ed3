import { expect, test } from "vitest";
import { host, M0, M4, missingFor, SANITISED } from "../../bench/lib/c/machines.js";
import { firstFault, play } from "../../bench/lib/c/recording.js";

/** With leave to fuse multiplications and additions, which must change nothing. */
export const HOST = host("the host", "cc", "-O2 -march=native -ffp-contract=fast");
const MACHINES = [HOST, SANITISED, M0, M4];

/** A test on a machine, which is skipped with the reason where that is missing. */
export function testOn(machine, title, body) {
  const missing = missingFor(machine);
  const name = `${machine.name}: ${title}`;
  if (missing.length > 0) test.skip(`${name} (needs ${missing.join(" and ")})`, body);
  else test(name, body);
}

export function expectPlayed(machine, calls, flags) {
  expect(firstFault(calls, play(machine, calls, flags))).toBeUndefined();
}

/** Records calls once, and tests that every machine gives their results. */
export function testEverywhere(title, record, machines = MACHINES) {
  let calls;
  for (const machine of machines) {
    testOn(machine, title, () => {
      calls ??= record();
      expectPlayed(machine, calls);
    });
  }
}
