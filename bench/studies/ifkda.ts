import { type IfkdaOptions, ifkda } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import { hasData, readLines } from "../lib/data.js";
import { range, shuffled } from "../lib/dense-generators.js";
import { batchFkda } from "../lib/dense-references.js";
import { mean, percent, printTable, seeds, skip } from "../lib/report.js";

// digits.csv, shuffled and halved into training and test rows, with three classes held out.

type Digit = { x: number[]; y: number };
const RUNS = 20;
const SHAPE = { dimension: 64, classesMax: 10 };

function chunksOf(rows: Digit[], size: number): { xs: number[][]; y: number }[] {
  return range(10).flatMap((y) => {
    const xs = rows.filter((row) => row.y === y).map(({ x }) => x);
    const starts = range(Math.floor(xs.length / size));
    return starts.map((k) => ({ xs: xs.slice(k * size, (k + 1) * size), y }));
  });
}

function share<Item>(items: Item[], holds: (item: Item) => boolean): number {
  return items.filter(holds).length / items.length;
}

function heldOutRun(digits: Digit[], seed: number, size: number, options: IfkdaOptions) {
  const random = new Random(seed);
  const held = shuffled(range(10), random).slice(0, 3);
  const test = shuffled(digits, random);
  const train = test.splice(0, test.length >> 1);
  const model = ifkda({ ...SHAPE, ...options });
  const learn = (wanted: boolean): void => {
    for (const y of range(10).filter((digit) => held.includes(digit) === wanted)) {
      model.learnChunk(
        train.filter((row) => row.y === y).map(({ x }) => x),
        y,
      );
    }
  };
  const chunks = chunksOf(test, size);
  const judge = () =>
    chunks.map(({ xs, y }) => ({ y, isNew: held.includes(y), ...model.detectChunk(xs) }));
  learn(false);
  const before = judge();
  learn(true);
  const after = judge();
  const right = (all: typeof before): number => share(all, ({ label, y }) => label === y);
  return {
    "Missed novelties": share(
      before.filter(({ isNew }) => isNew),
      ({ novel }) => !novel,
    ),
    "False alarms": share(
      before.filter(({ isNew }) => !isNew),
      ({ novel }) => novel,
    ),
    "Known, before": right(before.filter(({ isNew }) => !isNew)),
    "Known, after": right(after.filter(({ isNew }) => !isNew)),
    "All, before": right(before),
    "All, after": right(after),
  };
}

function study(digits: Digit[]): void {
  printTable(
    "Largest gap between IFKDA's projections and batch FKDA's, every 100 rows",
    [undefined, 1200, 16384].map((bandwidth) => {
      const model = ifkda({ ...SHAPE, bandwidth, standardise: !bandwidth });
      const gaps = digits.flatMap(({ x, y }, i) => {
        model.learn(x, y);
        if (i % 100 < 99) return [];
        const project = batchFkda(digits.slice(0, i + 1), bandwidth);
        return digits.slice(-20).flatMap((row) => {
          const batch = project(row.x);
          return model.project(row.x).map((value, c) => Math.abs(value - batch[c]));
        });
      });
      return { Bandwidth: bandwidth ?? "default", Gap: Math.max(...gaps).toExponential(1) };
    }),
  );
  const settings: [string, number, IfkdaOptions][] = [
    ["Default", 1, {}],
    ["Default", 10, {}],
    ["Default", 30, {}],
    ["The paper's threshold", 10, { threshold: Math.SQRT1_2 }],
    ["The paper's σ = d too", 1, { bandwidth: 64 }],
    ["The paper's σ = d too", 10, { bandwidth: 64, threshold: Math.SQRT1_2 }],
  ];
  printTable(
    `Novelty and accuracy with 3 of 10 digits held out, ${RUNS} runs`,
    settings.map(([title, size, options]) => {
      const runs = seeds(RUNS).map((seed) =>
        Object.entries(heldOutRun(digits, seed, size, options)),
      );
      const cells = runs[0].map(([name], k) => [
        name,
        percent(mean(runs.map((run) => run[k][1])), 1),
      ]);
      return { Setting: title, "Chunk size": size, ...Object.fromEntries(cells) };
    }),
  );
}

if (hasData()) {
  const rows = readLines("files/digits.csv").map((line) => line.split(",").map(Number));
  study(rows.map((cells) => ({ x: cells.slice(0, 64), y: cells[64] })));
} else skip("IFKDA on digits", "the public data sets, in KILOLEARN_DATA");
