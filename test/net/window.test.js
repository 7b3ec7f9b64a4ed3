import fc from "fast-check";
import { expect, test } from "vitest";
import { SMALL_ENGINES } from "../../bench/lib/engines.js";
import { windowFeatures } from "../../targets/entries/net.js";
import { toHex } from "../engines/conformance.js";
import { run, testIn } from "../engines/mcu/bundles.js";
import { refusal } from "../support/checks.js";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));

function plainFeatures(values, bands) {
  const level = mean(values);
  const times = values.map((_, i) => i - (values.length - 1) / 2);
  const slope = mean(values.map((value, i) => times[i] * value)) / (rms(times) ** 2 || 1);
  const meanOf = (start, width) => mean(values.slice(start, start + width));
  const band = (width) =>
    rms(values.slice(2 * width - 1).map((_, i) => meanOf(i + width, width) - meanOf(i, width)));
  return [
    level,
    rms(values.map((value) => value - level)),
    Math.min(...values),
    Math.max(...values),
    slope * (values.length - 1),
    mean(values.slice(1).map((value, i) => Math.abs(value - values[i]))),
    ...Array.from({ length: bands }, (_, i) => band(2 ** (i + 1))),
  ];
}

test("each channel's features are those of the plain formulas", () => {
  const windows = fc.integer({ min: 1, max: 4 }).chain((channels) => {
    const sample = fc.array(fc.integer({ min: -99, max: 99 }), {
      minLength: channels,
      maxLength: channels,
    });
    return fc.array(sample, { minLength: 1, maxLength: 70, size: "max" });
  });
  fc.assert(
    fc.property(windows, fc.nat(6), (samples, bands) => {
      const channels = samples[0].length;
      const expected = samples[0].flatMap((_, at) =>
        plainFeatures(
          samples.map((each) => each[at]),
          bands,
        ),
      );
      expect([...windowFeatures(Int16Array.from(samples.flat()), { channels, bands })]).toEqual(
        expected.map((value) => expect.closeTo(value, 3)),
      );
    }),
    { seed: 1 },
  );
});

test.each([0, 1, 2, 3])("a tone is strongest in its own band, %i, at any level", (band) => {
  const period = 2.7 * 2 ** (band + 1);
  const tone = Array.from({ length: 256 }, (_, i) => 1e9 + Math.sin((2 * Math.PI * i) / period));
  const strengths = [...windowFeatures(tone).subarray(6)];
  expect(strengths.indexOf(Math.max(...strengths))).toBe(band);
});

test("the largest samples give finite features", () => {
  const samples = Array.from({ length: 40 }, (_, i) => (i & 2 ? 3e38 : -3e38));
  expect(windowFeatures(samples).every(Number.isFinite)).toBe(true);
});

test("fills the array that it is given, and leaves it alone when it refuses", () => {
  const into = new Float32Array(20);
  expect(windowFeatures([1, 2, 3, 5], { channels: 2, into })).toBe(into);
  const before = [...into];
  expect(before).toEqual([...windowFeatures([1, 2, 3, 5], { channels: 2 })]);
  for (const samples of [
    [],
    [1, 2, 3],
    [7, Number.NaN],
    [7, null],
    [7, "1"],
    [7, 1e39],
    "12",
    null,
  ]) {
    expect(refusal(() => windowFeatures(samples, { channels: 2, into })).code).toBe(
      "INVALID_EXAMPLE",
    );
  }
  for (const options of [
    3,
    null,
    { chanels: 2 },
    { channels: 0 },
    { bands: 1.5 },
    { into },
    { into: Array(10) },
  ]) {
    expect(refusal(() => windowFeatures([1, 2], options)).code).toBe("INVALID_OPTION");
  }
  expect([...into]).toEqual(before);
});

for (const engine of SMALL_ENGINES) {
  testIn(engine, "the net script's window features have Node's bits", () => {
    const setUp = `var samples = [], into = new Float32Array(30);
      for (var i = 0; i < 150; i++) samples.push(((i * i * 7919) % 1009) / 7 - 60);
      kilolearn.windowFeatures(samples, { channels: 3, bands: 4, into: into })`;
    const onNode = new Function("kilolearn", `${setUp}; return into`)({ windowFeatures });
    expect(run(engine, "net", setUp, "toHex(new Uint8Array(into.buffer))")).toBe(
      toHex(new Uint8Array(onNode.buffer)),
    );
  });
}
