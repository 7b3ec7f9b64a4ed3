import fc from "fast-check";
import { expect, test } from "vitest";
import { mix, reduce, unmix } from "../../src/structures/hash.js";
import { exp, log, sqrt, squash } from "../../src/structures/math.js";
import { Random } from "../../src/structures/random.js";
import { decodeText, encodeText } from "../../src/structures/utf8.js";

const holds = (arbitrary, check, examples = []) =>
  fc.assert(fc.property(arbitrary, check), {
    seed: 1,
    numRuns: 5000,
    examples: examples.map((each) => [each]),
  });

test("sqrt is the correctly rounded one, which kernels rely on", () => {
  const hardCases = [
    1 + 2 ** -52,
    4 - 2 ** -51,
    1 - 2 ** -53,
    2,
    4,
    Number.MIN_VALUE,
    Number.MAX_VALUE,
  ];
  holds(
    fc.double({ min: 0, max: Number.MAX_VALUE, noNaN: true }),
    (x) => sqrt(x) === Math.sqrt(x),
    hardCases,
  );
  const random = new Random(1);
  for (let i = 0; i < 100000; i++) {
    const x = 1 + 3 * (random.uniform() + random.uniform() * 2 ** -32);
    if (sqrt(x) !== Math.sqrt(x)) expect.fail(`sqrt(${x})`);
  }
});

test("exp and log are within a few units in the last place", () => {
  const uniform = fc.integer({ min: -7e8, max: 7e8 }).map((n) => n / 1e6);
  holds(uniform, (x) => Math.abs(exp(x) / Math.exp(x) - 1) < 1e-15, [0]);
  holds(
    uniform.map((x) => Math.exp(0.98 * x)),
    (x) => Math.abs(log(x) - Math.log(x)) <= 1e-15 * Math.abs(Math.log(x)),
    [1, 1.0001],
  );
  expect([exp(1e9), exp(-1e9), log(0), log(Number.POSITIVE_INFINITY)].every(Number.isFinite)).toBe(
    true,
  );
});

test("squash keeps small values and meets log2(1 + x) at powers of two", () => {
  expect([0, 0.25, -1, 2, 3, -7, 1023].map(squash)).toEqual([0, 0.25, -1, 1.5, 2, -3, 10]);
});

test("unmix undoes mix, and reduce stays in range", () => {
  holds(fc.integer(), (value) => unmix(mix(value)) === value);
  expect([reduce(0, 10), reduce(-1, 10), reduce(-1, 2 ** 30)]).toEqual([0, 9, 2 ** 30 - 1]);
});

test("normal numbers have mean 0 and variance 1", () => {
  const random = new Random(9);
  const draws = Array.from({ length: 20000 }, () => random.normal());
  expect(draws.reduce((a, b) => a + b) / draws.length).toBeCloseTo(0, 1);
  expect(draws.reduce((a, b) => a + b * b, 0) / draws.length).toBeCloseTo(1, 1);
});

test("any string survives encoding", () => {
  const strings = fc
    .array(fc.nat(65535), { maxLength: 8 })
    .map((units) => String.fromCharCode(...units));
  holds(strings, (text) => {
    const bytes = Uint8Array.from(encodeText(text));
    return decodeText(bytes, 0, bytes.length) === text;
  });
});
