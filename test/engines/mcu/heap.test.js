import { expect } from "vitest";
import { HEAP_GAUGES, updates } from "../../../bench/lib/engine-heap.js";
import {
  jerryScript,
  microQuickJs,
  quickJs,
  report,
  resultOf,
} from "../../../bench/lib/engines.js";
import budgets from "../../../memory-budgets.json" with { type: "json" };
import { bundleOf, testIn } from "./bundles.js";

const bundle = bundleOf("packed");

testIn(microQuickJs, "10,000 updates run from bytecode in the esp32 profile's heap", () => {
  const { budgetBytes, heapBytes } = budgets.profiles.esp32;
  const script = bundle + updates(budgetBytes, 10000) + report("model.top(3).length");
  expect(resultOf(microQuickJs.run(script, ["--memory-limit", `${heapBytes}`]))).toBe(3);
});

testIn(jerryScript, "10,000 updates peak within the pico profile's heap", () => {
  const { budgetBytes, heapBytes } = budgets.profiles.pico;
  expect(HEAP_GAUGES.get(jerryScript)(bundle, updates(budgetBytes, 10000))).toBeLessThan(heapBytes);
});

const CAP = ["--memory-limit", String(256 * 1024)];

testIn(quickJs, "the heap does not grow with the stream", () => {
  // The first reading may itself grow the engine's table of names.
  const work = `${updates(4096, 100)}heapBytes(); var early = heapBytes(); update(10000);`;
  const grownBytes = resultOf(quickJs.run(bundle + work + report("heapBytes() - early"), CAP));
  expect(Math.abs(grownBytes)).toBeLessThan(256);
});

testIn(quickJs, "the cap on the heap stops a script that keeps a little of each update", () => {
  const work = `${updates(4096, 0)}for (var kept = []; kept.length < 10000; ) kept.push({ top: [1] });`;
  expect(quickJs.run(bundle + work + report("0"), CAP)).not.toContain("RESULT");
});
