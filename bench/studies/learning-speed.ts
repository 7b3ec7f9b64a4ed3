import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ClassifierOptions, classifier } from "kilolearn";
import { hasData, readData, readStream } from "../lib/data.js";
import { elapsedMs, median, printTable, seeds, skip } from "../lib/report.js";

// The learning loop at 8 KiB against the WM-Sketch authors' C++, whose `train_ms` also leaves out
// reading. The contestants take turns, so that a busy moment of the machine falls on all alike.

const ROUNDS = 11;
const CONTESTANTS: Record<string, ClassifierOptions> = {
  "packed, WASM": {},
  "packed, JS": { engine: "js" },
  awm: { method: "awm" },
};

function output(command: string, args: string[]): string {
  return execFileSync(command, args, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
}

function race(peer: string, stream: string, file: string): Record<string, string> {
  writeFileSync(file, readData(`streams/${stream}.libsvm`));
  const rows = readStream(stream);
  const rounds = seeds(ROUNDS).map(() => {
    const peerMs: number = JSON.parse(
      output(peer, ["--train", file, "-s", "1", "-w", "10", "-k", "512"]),
    ).results.train_ms;
    const ours = Object.values(CONTESTANTS).map((options) =>
      elapsedMs(() => classifier(options).learnBatch(rows)),
    );
    const cold = JSON.parse(
      output(process.execPath, ["dist/cli.js", "train", file, "--json"]),
    ).learnMs;
    return { peerMs, ours: [...ours, cold] };
  });
  const perNonZero = (ms: number[]): string =>
    `${((1e6 * median(ms)) / rows.ids.length).toFixed(0)} ns`;
  const cells = [...Object.keys(CONTESTANTS), "packed, `learnMs` of a new process"].map(
    (name, i) => [
      name,
      `${median(rounds.map(({ peerMs, ours }) => peerMs / ours[i])).toFixed(1)}x (${perNonZero(rounds.map(({ ours }) => ours[i]))})`,
    ],
  );
  return {
    Stream: stream,
    "C++": perNonZero(rounds.map(({ peerMs }) => peerMs)),
    ...Object.fromEntries(cells),
  };
}

const peer = process.env.WMSKETCH;
if (peer && hasData()) {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  try {
    const rows = ["reuters-acq", "urls", "spam-drift"].map((stream) =>
      race(peer, stream, join(folder, stream)),
    );
    printTable(
      `Times the speed of the C++, and time per non-zero (medians of ${ROUNDS} rounds)`,
      rows,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
} else skip("the learning speed", "the C++ binary in WMSKETCH and the data sets in KILOLEARN_DATA");
