import { readFileSync } from "node:fs";
import { updates } from "../lib/engine-heap.js";
import { espruino, report, resultOf, SMALL_ENGINES } from "../lib/engines.js";
import { elapsedMs, printTable, skip } from "../lib/report.js";

const bundle = readFileSync("dist/mcu/kilolearn.js", "utf8");

/** Timed from outside, since not every engine has a clock, less the time to start. */
function updatesPerSecond(run: (work: string) => unknown, count: number): number {
  const [startMs, allMs] = [0, count].map((each) => elapsedMs(() => run(updates(4096, each))));
  return (1000 * count) / (allMs - startMs);
}

const onNode = updatesPerSecond((work) => new Function(bundle + work)(), 500000);
const row = (name: string, rate: number) => ({
  Engine: name,
  "Updates a second": Number(rate.toPrecision(2)),
  "Times slower than Node": Number((onNode / rate).toPrecision(2)),
});
const rows = [row("Node", onNode)];
for (const engine of SMALL_ENGINES) {
  const run = (work: string) => resultOf(engine.run(bundle + work + report("0")));
  if (engine.present)
    rows.push(row(engine.name, updatesPerSecond(run, engine === espruino ? 400 : 20000)));
  else skip(engine.name, engine.needs);
}
printTable("The microcontroller bundle: a 4 KiB model, 8 features an example", rows);
