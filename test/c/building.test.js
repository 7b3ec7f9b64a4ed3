import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { expect } from "vitest";
import {
  compiled,
  host,
  M0,
  M4,
  programFor,
  runOn,
  SANITISED,
  without,
} from "../../bench/lib/c/machines.js";
import { Twins } from "../../bench/lib/c/twins.js";
import { conformance } from "../engines/conformance.js";
import { scratchFolder } from "../package/unpacked.js";
import { expectPlayed, testOn } from "./support.js";

const PLAIN = host("the host, unoptimised", "cc", "-O0");
const FAST_MATH = host("the host with -ffast-math", "cc", "-O1 -ffast-math");
const CPLUSPLUS = host("the host's C++", "c++", "-O0 -x c++ -std=c++11 -pedantic");

function streamOf(method) {
  const twins = new Twins(64);
  conformance(twins, { method, budget: 1024 }, 100);
  return twins.calls;
}

for (const machine of [SANITISED, M0, M4]) {
  testOn(machine, "doubles are IEEE 754's", () => {
    const run = (on, rounds) =>
      runOn(on, programFor(on, [resolve("test/c/doubles.c"), "-lm"], [`-DROUNDS=${rounds}`]), ".");
    const rounds = machine.board ? 30_000 : 1_000_000;
    const printed = run(machine, rounds);
    expect(printed).toMatch(/^0 differences/);
    if (machine.board) expect(printed).toBe(run(PLAIN, rounds));
  });
}

testOn(FAST_MATH, "no flag changes the bytes", () => {
  expectPlayed(FAST_MATH, [...streamOf("packed"), ...streamOf("net")]);
});

testOn(
  CPLUSPLUS,
  "it compiles without a warning, and exports only the header's names, unmangled",
  () => {
    const object = compiled(CPLUSPLUS, ["-c", resolve("dist/c/kilolearn.c")]);
    const symbols = execFileSync("nm", ["--extern-only", object], { encoding: "utf8" })
      .trim()
      .split("\n");
    expect(
      symbols.filter(
        (line) => !/ T kilolearn_\w+$| U (_+stack_chk|mem(move|set)$|_GLOBAL)/.test(line),
      ),
    ).toEqual([]);
    expect(symbols.length).toBeGreaterThan(20);
  },
);

for (const [kept, leftOut] of [
  ["packed", "net"],
  ["net", "packed"],
]) {
  testOn(PLAIN, `with ${kept} alone, ${leftOut} and personal parts are refused`, () => {
    const refused = new Twins(8);
    const other = refused.classifier({ method: leftOut, budget: 1024 });
    refused.load(other.model.save());
    for (const call of refused.calls) call.status = "UNKNOWN_METHOD";
    const personal = new Twins(8);
    personal.classifier({ base: personal.classifier({ method: kept, budget: 1024 }), budget: 512 });
    personal.calls.at(-1).status = "UNKNOWN_METHOD";
    const flags = without([leftOut.toUpperCase(), "PERSONAL"]);
    expectPlayed(PLAIN, [...refused.calls, ...personal.calls, ...streamOf(kept)], flags);
  });
}

testOn(M0, "the example's personal part mends what its base in flash gets wrong", () => {
  const printed = execFileSync(resolve("examples/firmware/run.sh"), {
    cwd: scratchFolder(),
    encoding: "utf8",
  });
  const [before, after] = [...printed.matchAll(/(\d+) of 30 right/g)].map(([, right]) =>
    Number(right),
  );
  expect(before).toBeLessThan(22);
  expect(after).toBeGreaterThan(27);
});
