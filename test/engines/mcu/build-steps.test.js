import fc from "fast-check";
import { expect, test } from "vitest";
import { declareFirst, exactLiterals, readOperandsInOrder } from "../../../scripts/mcu/quirks.js";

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
  "function f(a) { a++; return a * 2; } function main() { var a = 3, b = 0; b = f(a); return [a, b]; }",
  "var n = 0; function f() { for (var i = 0; i < 2; i++) n++; return n; } function main() { var c = false; c && f(); return n; }",
  "var n = 0; function f() { n++; return n; } function main() { var s = 0; while (f() < 4) s++; return s; }",
  "var k = 5; function f(a) { return a + k; } function main() { var k = 1; return f(k); }",
  "function f(a) { var t = a + 1; return t; } function g(a) { var t = a * 9; return t; } function main() { return f(1) + g(2); }",
  "function main() { var k = 2, s = 0; for (var i = 0; i < 3; i++) { s += k; var t = i + 7; s += t; } return s; }",
  "function main() { var s = 0, last; for (var i = 0; i < 3; i++) { var t = i + 7; s += t + (last | 0); last = i; } return s; }",
  "function main() { var a = 1, get = function () { return a; }; var b = 2; var c = 3; return get() + b + c; }",
  "function main() { var a = 9, b = a - (a = 2); a += a = 5; return [a, b]; }",
])("the steps keep the meaning of: %s", (body) => {
  const script = `var result = (function () { ${body} return [main, main][0](); })();`;
  const rewritten = readOperandsInOrder(declareFirst(script));
  expect(resultOf(rewritten)).toEqual(resultOf(script));
});
