import fc from "fast-check";
import { minify_sync } from "terser";
import { expect, test } from "vitest";
import {
  declareFirst,
  declareKeys,
  exactLiterals,
  readOperandsInOrder,
} from "../../../scripts/mcu/quirks.js";
import { conformance } from "../conformance.js";
import { library, TASK_RUNS } from "./bundles.js";
import { rebuilt } from "./rebuilt.js";

const resultOf = (script) => new Function(`"use strict"; ${script}; return result;`)();

test("any literal becomes arithmetic on whole numbers that gives the same double", () => {
  const same = (value) => {
    const script = exactLiterals(`var result = [${value}, 3 / ${value}, -${value}]`);
    expect(script.replaceAll("0.5", "")).not.toMatch(/\d\.\d|e-/);
    expect(resultOf(script)).toEqual([value, 3 / value, -value]);
  };
  const values = fc.oneof(
    fc.double({ min: Number.MIN_VALUE, max: Number.MAX_VALUE, noNaN: true }),
    fc.double({ min: 1e-4, max: 9, noNaN: true }),
  );
  fc.assert(fc.property(values, same), {
    seed: 1,
    numRuns: 300,
    examples: [[3e38], [1e-30], [1e-300]],
  });
});

test.each([
  ["b = 1; var b;", "var b;"],
  ["if (a) { var b = 1; } return b;", "var b;"],
  ["if (a) var b = 1; else b = 2;", "var b;"],
  ["if (a) for (var b = 0; ; ) break; return b;", "var b;"],
  ["var c = (b = 1), b;", "var b;"],
  ["function c() { return b; } var b = 1;", "var b;"],
  ["a.b = 1; for (var b = 0; b < a; b++) { var c = b; a += c; } return b;", ""],
])("in `%s`, what Espruino needs first is `%s`", (body, declaration) => {
  expect(declareFirst(`function f(a) {${body}}`)).toBe(`function f(a) {${declaration}${body}}`);
});

test("an operand is copied before the other one changes it", () => {
  const script = "var a = 9, b = a - (a = 2); a += a = 5; var result = [a, b]";
  const rewritten = readOperandsInOrder(script);
  expect(rewritten.match(/\[a\]\[0\]/g)).toHaveLength(2);
  expect(resultOf(rewritten)).toEqual(resultOf(script));
});

test("a string that is used only as a computed key is also written as a key", () => {
  const script = 'a["names"] = a.rate + a["rate"] + f({ tail: "tail" }, "no key", "names");';
  expect(declareKeys(script)).toBe(`${script}({names:0});`);
});

/** Every variable and parameter of the learner gets the name of another, or of a property. */
function renamingLocals(renamed) {
  const names = ["output", "scores", "step", "example", "columns", "model", "task", "fail", "part"];
  const nth_identifier = { get: (n) => names[n] ?? `local${n}` };
  const handler = (code, id) => {
    if (!id.includes("src/learners/packed/")) return null;
    renamed.push(id);
    return minify_sync(code, { compress: false, mangle: { module: true, nth_identifier } }).code;
  };
  return { name: "renaming-locals", transform: { order: "post", handler } };
}

test("renaming the local variables of packed leaves its script working", async () => {
  const renamed = [];
  const script = await rebuilt("kilolearn", renamingLocals(renamed));
  expect(renamed.length).toBeGreaterThan(3);
  for (const [task, options] of [["binary", { budget: 1024, halfLife: 50 }], ...TASK_RUNS.packed]) {
    expect(conformance(script, options, 300, task)).toEqual(
      conformance(library, options, 300, task),
    );
  }
});
