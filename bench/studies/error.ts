import type { ClassifierOptions } from "kilolearn";
import { hasData, readPeerResults, readStream, STREAMS } from "../lib/data.js";
import { BUDGETS, onlineError } from "../lib/error-ratio.js";
import { geometricMean, percent, printTable, skip } from "../lib/report.js";

const SEEDS = 8;
const RIVALS: Record<string, ClassifierOptions> = {
  packed: {},
  "strong hashing": { method: "hashing", variant: "strong" },
};

function compare(): void {
  const peer = readPeerResults();
  const streams = STREAMS.map(readStream);
  const results = Object.entries(RIVALS).map(([name, options]) => ({
    name,
    errors: BUDGETS.map((budget) =>
      streams.map((rows) => onlineError(rows, { ...options, budget }, SEEDS)),
    ),
  }));
  printTable(
    "Online error over the authors' tuned AWM-Sketch's, geometric mean of the streams",
    results.map(({ name, errors }) => ({
      Learner: name,
      ...Object.fromEntries(
        BUDGETS.map((budget, b) => [
          budget,
          geometricMean(
            STREAMS.map((stream, s) => errors[b][s] / peer[stream][budget].awmTuned),
          ).toFixed(3),
        ]),
      ),
    })),
  );
  printTable(
    `Online error: packed / strong hashing / tuned AWM-Sketch (ours are means of ${SEEDS} seeds)`,
    STREAMS.map((stream, s) => ({
      Stream: stream,
      ...Object.fromEntries(
        BUDGETS.map((budget, b) => [
          budget,
          [...results.map(({ errors }) => errors[b][s]), peer[stream][budget].awmTuned]
            .map((error) => percent(error))
            .join(" / "),
        ]),
      ),
    })),
  );
}

if (hasData()) compare();
else skip("the error ratios", "the data sets in KILOLEARN_DATA");
