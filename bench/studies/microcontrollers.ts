import { readFileSync } from "node:fs";
import { HEAP_GAUGES, updates } from "../lib/engine-heap.js";
import { espruino } from "../lib/engines.js";
import { printTable, skip } from "../lib/report.js";

const bundle = readFileSync("dist/mcu/kilolearn.js", "utf8");
const rows = [];
for (const [engine, gauge] of HEAP_GAUGES) {
  if (!engine.present) {
    skip(engine.name, engine.needs);
    continue;
  }
  const count = engine === espruino ? 1000 : 10000;
  rows.push({
    Engine: engine.name,
    Updates: count,
    "Heap after 100": gauge(bundle, updates(4096, 100)),
    "Heap after all": gauge(bundle, updates(4096, count)),
  });
}
printTable("Bytes of heap for the bundle and a 4 KiB model", rows);
