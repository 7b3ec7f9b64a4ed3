import { classifier } from "kilolearn";
import { hasData, readStream } from "../lib/data.js";
import { mean, percent, printTable, seeds, skip } from "../lib/report.js";
import { asLabelled, classesOf, type Labelled, mistakesOnline, readTable } from "../lib/tables.js";

const HALF_LIVES = [0, 5000, 1000, 100];
const FLIP_AT = 20000;
const WINDOW = 500;

/**
 * The examples after the flip until the error over the next window is back at what the same model
 * had over the 4,000 before it. The streams of three seeds are averaged first, to steady the window.
 */
function recovery(examples: Labelled[], halfLife: number): Record<string, string | number> {
  const flipped = examples.map(({ x, y }, i) => ({ x, y: (y === 1) === i < FLIP_AT }));
  const runs = seeds(3).map((seed) => mistakesOnline(classifier({ halfLife, seed }), flipped));
  const errorOver = (start: number, end: number): number =>
    mean(runs.map((run) => mean(run.slice(start, end))));
  const before = errorOver(FLIP_AT - 4000, FLIP_AT);
  const examplesUntil = (error: number): number | string => {
    for (let start = FLIP_AT; start + WINDOW <= examples.length; start += 50) {
      if (errorOver(start, start + WINDOW) <= error) return start - FLIP_AT;
    }
    return "not reached";
  };
  return {
    "Half-life": halfLife || "none",
    "Error before the flip": percent(before),
    "Examples to get back to it": examplesUntil(before),
    "Examples to get under 10%": examplesUntil(0.1),
    "Error over the next 5,000": percent(errorOver(FLIP_AT, FLIP_AT + 5000)),
  };
}

function drifting(name: string, examples: Labelled[]): Record<string, string | number> {
  const classes = classesOf(examples);
  const errors = HALF_LIVES.map((halfLife) => [
    halfLife ? `Half-life ${halfLife}` : "No forgetting",
    percent(mean(mistakesOnline(classifier({ halfLife, classes }), examples))),
  ]);
  const changes = examples.filter(({ y }, i) => y !== examples[i - 1]?.y).length;
  return {
    Stream: name,
    ...Object.fromEntries(errors),
    "Previous label": percent(changes / examples.length),
  };
}

if (hasData()) {
  const urls = asLabelled(readStream("urls"));
  printTable(
    `urls at 8 KiB, with every label flipped from example ${FLIP_AT} on`,
    HALF_LIVES.map((halfLife) => recovery(urls, halfLife)),
  );
  printTable("Online error on streams in time order, at 8 KiB", [
    drifting("spam-drift", asLabelled(readStream("spam-drift"))),
    drifting("elec2", readTable("elec2", { label: -1, header: true })),
    drifting("weather", readTable("weather", { label: -1, header: true })),
  ]);
} else skip("forgetting", "the data sets in KILOLEARN_DATA");
