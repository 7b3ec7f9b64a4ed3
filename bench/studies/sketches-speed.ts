import { classifier, type Engine } from "kilolearn";
import { hasData, readStream, sliceRows } from "../lib/data.js";
import { elapsedMs, median, printTable, seeds, skip } from "../lib/report.js";

// What the kernels of awm and wm gain over their JS paths, at 8 KiB.

const ROUNDS = 5;
const ROWS = 2000;

function race(stream: string) {
  const rows = sliceRows(readStream(stream), 0, ROWS);
  return ["awm", "wm"].map((method) => {
    const perNonZero = (engine: Engine): number =>
      (1e6 * elapsedMs(() => classifier({ method, engine }).learnBatch(rows))) / rows.offsets[ROWS];
    const rounds = seeds(ROUNDS).map(() => ({ js: perNonZero("js"), wasm: perNonZero("wasm") }));
    return {
      Stream: stream,
      Method: method,
      "Kernel over JS": `${median(rounds.map(({ js, wasm }) => js / wasm)).toFixed(1)}x`,
    };
  });
}

if (hasData()) {
  printTable(
    `The first ${ROWS} rows (medians of ${ROUNDS} rounds)`,
    ["reuters-acq", "urls", "spam-drift"].flatMap(race),
  );
} else skip("the sketches' speed", "the data sets in KILOLEARN_DATA");
