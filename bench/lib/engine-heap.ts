import {
  espruino,
  jerryScript,
  microQuickJs,
  quickJs,
  report,
  resultOf,
  type SmallEngine,
} from "./engines.js";

/**
 * ES5 that makes `model` and learns a stream of two numeric columns and six flags, whose ids keep
 * changing. It refills one example, as a device would.
 */
export function updates(budgetBytes: number, count: number): string {
  return `var model = kilolearn.classifier({ budget: ${budgetBytes} });
var ids = new Uint32Array(8), values = new Float32Array(8), x = kilolearn.sparse(ids, values), bits = 1;
function update(count) {
  for (var i = 0; i < count; i++) {
    for (var k = 0; k < 8; k++) {
      bits = (bits * 75) % 65537;
      ids[k] = 100000 * k + (k < 2 ? 0 : bits % (k * k * k * k * k));
      values[k] = k < 2 ? bits / 100 : 1;
    }
    model.learn(x, values[0] + 200 * (ids[2] & 1) > 400);
  }
}
update(${count});
`;
}

/** ES5 for Espruino that writes a script to flash. */
function writeToFlash(name: string, script: string): string {
  return `require("Storage").write("${name}", ${JSON.stringify(script)});\n`;
}

/** As on a Bangle.js 2. A Puck's have 13 bytes, and long names take a few more of them. */
const BOARD_BLOCK_BYTES = 14;

/** Counted as on a board, whose blocks are half the size of a 64-bit computer's. */
function espruinoHeap(bundle: string, work: string): number {
  const used = "process.memory().usage";
  const script = `${writeToFlash("kilolearn.js", bundle)}var empty = ${used};
eval(require("Storage").read("kilolearn.js"));
${work}${report(`[${used} - empty, process.memory().blocksize, model.save().length]`)}`;
  const [blocks, blockBytes, modelBytes] = resultOf<number[]>(espruino.run(script));
  return modelBytes + (blocks - Math.floor(modelBytes / blockBytes)) * BOARD_BLOCK_BYTES;
}

function jerryScriptHeap(bundle: string, work: string): number {
  const output = jerryScript.run(bundle + work + report("0"), ["--mem-stats"]);
  resultOf(output);
  const peak = /Peak allocated = (\d+)/.exec(output);
  if (!peak) throw new Error("JerryScript reports no peak: build it with --mem-stats=ON");
  return Number(peak[1]);
}

/** The smallest `--memory-limit`, in whole KiB, under which the script runs from bytecode. */
function microQuickJsHeap(bundle: string, work: string): number {
  let [tooSmall, enough] = [0, 256];
  while (enough - tooSmall > 1) {
    const limit = (tooSmall + enough) >> 1;
    const output = microQuickJs.run(bundle + work + report("0"), ["--memory-limit", `${limit}k`]);
    if (output.includes("RESULT")) enough = limit;
    else tooSmall = limit;
  }
  return 1024 * enough;
}

/** For each engine that can tell, the bytes of heap that a bundle and some work with it take. */
export const HEAP_GAUGES = new Map<SmallEngine, (bundle: string, work: string) => number>([
  [quickJs, (bundle, work) => resultOf(quickJs.run(bundle + work + report("heapBytes()")))],
  [espruino, espruinoHeap],
  [microQuickJs, microQuickJsHeap],
  [jerryScript, jerryScriptHeap],
]);
