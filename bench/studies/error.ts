import { type ClassifierOptions, classifier } from "kilolearn";
import { recalibrationSlope, withFlippedLabels } from "../lib/calibration.js";
import {
  hasData,
  type Rows,
  readPeerResults,
  readPeers,
  readStream,
  STREAMS,
} from "../lib/data.js";
import { BUDGETS, onlineError } from "../lib/error-ratio.js";
import { geometricMean, percent, printTable, skip } from "../lib/report.js";

const SEEDS = 8;
const LEARNERS: Record<string, ClassifierOptions> = {
  packed: {},
  "strong hashing": { method: "hashing", variant: "strong" },
};

/** An online error, by stream and budget. */
type Errors = (stream: string, budget: (typeof BUDGETS)[number]) => number;

function byBudget(cellOf: (budget: (typeof BUDGETS)[number]) => string): Record<string, string> {
  return Object.fromEntries(BUDGETS.map((budget) => [budget, cellOf(budget)]));
}

function measure(streams: Rows[], options: ClassifierOptions): Errors {
  const errors = new Map<string, number[]>(
    BUDGETS.map((budget) => [
      budget,
      streams.map((rows) => onlineError(rows, { ...options, budget }, SEEDS)),
    ]),
  );
  return (stream, budget) => errors.get(budget)?.[STREAMS.indexOf(stream)] as number;
}

function compare(streams: Rows[]): void {
  const [{ vowpalWabbit }, sketch] = [readPeers(), readPeerResults()];
  const peers: Record<string, Errors> = {
    "Vowpal Wabbit": (stream, budget) => vowpalWabbit[stream][budget].error,
    "AWM-Sketch": (stream, budget) => sketch[stream][budget].awmTuned,
  };
  const ours = Object.entries(LEARNERS).map(([name, options]) => ({
    name,
    errors: measure(streams, options),
  }));
  printTable(
    "Online error over a tuned peer's, geometric mean of the streams",
    Object.entries(peers).flatMap(([peer, theirs]) =>
      ours.map(({ name, errors }) => ({
        Learner: name,
        Over: peer,
        ...byBudget((budget) =>
          geometricMean(STREAMS.map((each) => errors(each, budget) / theirs(each, budget))).toFixed(
            3,
          ),
        ),
      })),
    ),
  );
  const all = [...ours.map(({ errors }) => errors), peers["Vowpal Wabbit"]];
  printTable(
    `Online error: packed / strong hashing / Vowpal Wabbit (ours are means of ${SEEDS} seeds)`,
    STREAMS.map((stream) => ({
      Stream: stream,
      ...byBudget((budget) => all.map((errors) => percent(errors(stream, budget))).join(" / ")),
    })),
  );
}

function slopeOn(rows: Rows): string {
  const scores = new Float64Array(rows.labels.length);
  classifier().learnBatch(rows, scores);
  return recalibrationSlope(scores, rows.labels).toFixed(2);
}

if (hasData()) {
  const streams = STREAMS.map(readStream);
  compare(streams);
  printTable(
    "Recalibration slope at 8 KiB",
    [0, 0.2].map((share) => ({
      "Labels flipped": percent(share, 0),
      ...Object.fromEntries(
        streams.map((rows, i) => [STREAMS[i], slopeOn(withFlippedLabels(rows, share))]),
      ),
    })),
  );
} else skip("the error ratios", "the data sets in KILOLEARN_DATA");
