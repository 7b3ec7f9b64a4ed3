import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LineKernel } from "../../runtime/line-kernel.ts";
import { lineSetup } from "../../runtime/line-setup.ts";
import { DECLINED, RECORD, RECORD_WORDS } from "../../runtime/specs/lines.ts";
import { libsvmOf, read, refusalOf, scratch } from "../cli/support.js";

const { write } = scratch();
const MIB = 1024 * 1024;

describe.each(["wasm", "js"])("on %s", (engine) => {
  const examplesOf = async (content, flags) =>
    (await read(write("a.libsvm", content), { engine, ...flags })).examples;

  test.each([
    ["a query id and a comment", "1 qid:3 2:1 # note", [2], [1]],
    ["id 0", "1 0:1", [0], [1]],
    ["the largest id", "1 4294967295:2", [4294967295], [2]],
    ["ids out of order and repeated", "1 3:1 1:1 3:2", [1, 3], [1, 3]],
    ["zeros, and values that cancel", "1 1:0 2:-0.0 3:1 3:-1 4:1e-60", [], []],
    ["very large and small values", "1 1:5e19 2:1e-30", [1, 2], [5e19, 1e-30]],
    ["tabs and loose numbers", " \t1.0\t1:+.5  2:5. 3:1E2 ", [1, 2, 3], [0.5, 5, 100]],
    [
      "a value halfway between two floats",
      "1 1:16777217 2:16777219 ",
      [1, 2],
      [16777216, 16777220],
    ],
    ["no features", "1", [], []],
  ])("reads %s", async (_, line, ids, values) => {
    expect(await examplesOf(line)).toEqual([
      { label: true, line: 1, weight: 1, ids, values: values.map(Math.fround) },
    ]);
  });

  test("blank lines, comments and line ends neither add nor lose an example", async () => {
    const examples = await examplesOf("\n# head\r\n1 1:1\r\n \r\n\n-1 2:1");
    expect(examples.map(({ line, label }) => [line, label])).toEqual([
      [3, true],
      [6, false],
    ]);
  });

  test.each([
    ["1 3", /"3" has no colon/],
    ["1 a:1", /the id is "a"/],
    ["1 -3:1", /the id is "-3"/],
    ["1 4294967296:1", /the id is "4294967296"/],
    ["1 3:", /value of feature 3 is ""/],
    ["1 3:NaN", /value of feature 3 is "NaN"/],
    ["1 3:0x10", /"0x10"/],
    ["1 3:1,5", /"1,5"/],
    ["1 3:1e39", /feature 3 is 1e\+39/],
    ["1,2 3:1", /the label is "1,2"/],
    ["3:1 4:1", /no label/],
  ])("reports %s with its file, line and cause", async (line, cause) => {
    const { message } = await refusalOf(write("bad.libsvm", `1 1:1\n\n${line}\n-1 x`), { engine });
    expect(message).toMatch(/bad\.libsvm:3: /);
    expect(message).toMatch(cause);
  });

  test("skips and counts bad rows when asked", async () => {
    const path = write("a.libsvm", "1 1:1\n1 x\n7 2:2 3:3\n-1 4:4\n");
    const flags = { engine, skipBadRows: true, classes: ["-1", "1"] };
    const { examples, input, notes } = await read(path, flags);
    expect(examples.map(({ ids }) => ids)).toEqual([[1], [4]]);
    expect(input.skippedRows).toBe(2);
    expect(notes).toMatch(/:2: skipped.*\n.*:3: skipped.*\n.*skipped 2 bad rows/);
  });

  test("refuses a line or an example beyond the limits, wherever it lies", async () => {
    const flags = { engine, classes: ["-1", "1"] };
    const before = "1 1:1\n".repeat(10_001);
    const long = await refusalOf(write("a.libsvm", `${before}1 ${" ".repeat(8 * MIB)}\n`), flags);
    expect(long.message).toMatch(/:10002: the line is longer than 8 MiB/);
    const wide = await refusalOf(write("a.libsvm", `1${" 1:1".repeat(131073)}`), flags);
    expect([long.code, wide.code]).toEqual(["LIMIT_EXCEEDED", "LIMIT_EXCEEDED"]);
    expect((await examplesOf(`1${" 1:1".repeat(131072)}`))[0].values).toEqual([131072]);
  });

  test.each([-1, 0, 1])(
    "a CRLF %i bytes from the end of a chunk is one line end",
    async (shift) => {
      const first = `1 1:1${" ".repeat(MIB / 2 - 6 + shift)}\r\n`;
      const examples = await examplesOf(`\n${first.slice(0, -3)}\r\n-1 2:1\r\n`);
      expect(examples.map(({ line, ids }) => [line, ...ids])).toEqual([
        [2, 1],
        [3, 2],
      ]);
    },
  );
});

test("a file gives the same examples however it is stored", async () => {
  const text = libsvmOf(50);
  const { examples } = await read(write("clean", text));
  expect(examples).toHaveLength(50);
  for (const content of [
    gzipSync(text),
    Buffer.concat([gzipSync(text.slice(0, 99)), gzipSync(text.slice(99))]),
    `\ufeff${text}`,
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
    text.replaceAll("\n", "\r"),
  ]) {
    expect((await read(write("stored", content))).examples).toEqual(examples);
  }
});

test("the kernel rounds every decimal as JavaScript does", () => {
  const digits = (minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom(..."00123456789"), minLength, maxLength });
  const nearTie = fc
    .tuple(fc.integer({ min: 2 ** 23, max: 2 ** 24 }), fc.nat(40), fc.integer({ min: 7, max: 21 }))
    .map(([whole, halvings, precision]) => ((whole + 0.5) / 2 ** halvings).toPrecision(precision));
  const exponent = fc.oneof(
    fc.constant(""),
    fc.integer({ min: -50, max: 15 }).map((e) => `e${e}`),
  );
  const value = fc.oneof(
    nearTie,
    digits(1, 18),
    fc.tuple(digits(0, 3), digits(1, 6)).map((parts) => parts.join(".")),
    fc.tuple(digits(1, 18), digits(0, 22), exponent).map(([a, b, e]) => `${a}.${b}${e}`),
  );
  const feature = fc.tuple(fc.nat(99999), fc.constantFrom("", "-"), value);
  const kernel = LineKernel.create(lineSetup("libsvm"));
  const lines = { all: 0, read: 0 };
  const check = (features) => {
    let id = 0;
    const pairs = features.map(([step, sign, text]) => {
      id += step + 1;
      return [id, sign + text];
    });
    // A line each, so that one that is left to JavaScript hides no other.
    const bytes = Buffer.from(pairs.map((pair) => `1 ${pair.join(":")} \n`).join(""));
    const block = kernel.readCopy(bytes);
    const expected = pairs
      .filter((_, i) => block.records[i * RECORD_WORDS + RECORD.labelStart] !== DECLINED)
      .map(([at, text]) => [at, Math.fround(Number(text))]);
    lines.all += pairs.length;
    lines.read += expected.length;
    expect([...block.ids].map((at, i) => [at, block.values[i]])).toEqual(
      expected.filter(([, number]) => number !== 0),
    );
  };
  const features = fc.array(feature, { minLength: 30, maxLength: 60 });
  fc.assert(fc.property(features, check), { seed: 1, numRuns: 200 });
  expect(lines.read / lines.all).toBeGreaterThan(0.8);
});
