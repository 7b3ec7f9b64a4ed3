import { type ClassifierOptions, classifier, plan } from "kilolearn";
import { hasData, readStream, STREAMS } from "../lib/data.js";
import { geometricMean, percent, printTable, skip } from "../lib/report.js";

// What the sketch costs. Each form of SOFS selects as many features as 8 KiB holds.

const features = (plan({ method: "sofs" }).parts.selectedIds as number) / 4;
const SOFS = { method: "sofs", features, budget: "4MiB" };

function formsFor(dimension: number): Record<string, ClassifierOptions> {
  return {
    "Sketched, 8 KiB": { method: "sofs" },
    "Sketched, 4 MiB": SOFS,
    Exact: { ...SOFS, dimension },
    "Exact, aggressiveness 0.01": { ...SOFS, dimension, aggressiveness: 0.01 },
    ...Object.fromEntries(
      ["pet", "fofs", "truncated-gradient", "sgdt", "sfsa"].map((method) => [method, { method }]),
    ),
  };
}

function report(): void {
  const errors: Record<string, number[]> = {};
  const rows: Record<string, string>[] = STREAMS.map((name) => {
    const stream = readStream(name);
    const dimension = stream.ids.reduce((highest, id) => Math.max(highest, id));
    const cells = Object.entries(formsFor(dimension)).map(([title, options]) => {
      const error = classifier(options).learnBatch(stream) / stream.labels.length;
      errors[title] = [...(errors[title] ?? []), error];
      return [title, percent(error, 1)];
    });
    const { totalBytes } = plan({ ...SOFS, dimension });
    return {
      Stream: name,
      ...Object.fromEntries(cells),
      "Exact, KiB": Math.round(totalBytes / 1024),
    };
  });
  const means = Object.entries(errors).map(([title, own]) => [
    title,
    percent(geometricMean(own), 1),
  ]);
  rows.push({ Stream: "Geometric mean", ...Object.fromEntries(means) });
  printTable(
    `Online error: SOFS with ${features} features, and the other selectors at 8 KiB`,
    rows,
  );
}

if (hasData()) report();
else skip("SOFS on the real streams", "the public data sets, in KILOLEARN_DATA");
