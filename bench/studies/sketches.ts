import { type ClassifierOptions, classifier, type Feature } from "kilolearn";
import { recoveryAgainst } from "../../src/analysis/sweep/recovery.js";
import { awmInAuthorsOrder } from "../lib/awm-authors-order.js";
import {
  hasData,
  type PeerStream,
  type Rows,
  readPeerResults,
  readStream,
  STREAMS,
} from "../lib/data.js";
import { BUDGETS } from "../lib/error-ratio.js";
import { geometricMean, mean, percent, printTable, seeds, skip } from "../lib/report.js";

// The sketches against their authors' results, and against each other in the same true bytes.

const TOP = 128;
const RIVALS: Record<string, ClassifierOptions> = {
  awm: { method: "awm" },
  wm: { method: "wm" },
  hashing: { method: "hashing" },
  "hashing, strong": { method: "hashing", variant: "strong" },
  truncation: { method: "truncation" },
  "probabilistic-truncation": { method: "probabilistic-truncation" },
  "space-saving": { method: "space-saving" },
  "count-min": { method: "count-min" },
};

interface Result {
  mistakes: number;
  top: Feature[];
}

function train(rows: Rows, options: ClassifierOptions, count = TOP): Result {
  const model = classifier(options);
  return { mistakes: model.learnBatch(rows), top: model.top(count) };
}

function prepare(name: string, peer: PeerStream) {
  const rows = readStream(name);
  const exact = train(rows, { method: "unbounded" }, Number.POSITIVE_INFINITY);
  const recoveryOf = recoveryAgainst(exact.top, TOP);
  const summarise = (results: Result[]) => ({
    error: mean(results.map(({ mistakes }) => mistakes)) / rows.labels.length,
    recovery: mean(results.map(({ top }) => recoveryOf(top))),
  });
  return { name, peer, rows, exact, summarise };
}

type Stream = ReturnType<typeof prepare>;

function unboundedRow({ name, peer, exact }: Stream) {
  const { mistakes, top8 } = peer.unbounded;
  const gaps = top8.map(([, weight], i) => Math.abs(exact.top[i].weight - weight));
  return {
    Stream: name,
    Mistakes: exact.mistakes,
    "C++": mistakes,
    "Top 8 ids in the same places": top8.filter(([id], i) => exact.top[i].id === id).length,
    "Largest gap in their weights": Math.max(...gaps).toFixed(4),
  };
}

function awmRows({ name, peer, rows, summarise }: Stream) {
  return BUDGETS.map((size) => {
    const features = 64 * Number.parseInt(size, 10);
    const shape = { features, width: 2 * features };
    const ours = summarise(seeds(8).map((seed) => train(rows, { method: "awm", ...shape, seed })));
    const ordered = summarise(seeds(2).map((seed) => awmInAuthorsOrder(rows, { ...shape, seed })));
    const { awm, awmDeviation, awmRecovery } = peer[size];
    return {
      Stream: name,
      "Paper's size": size,
      Error: percent(ours.error),
      "C++ error": `${percent(awm)} ± ${(100 * awmDeviation).toFixed(2)}`,
      Recovery: ours.recovery.toFixed(3),
      "In the authors' order": ordered.recovery.toFixed(3),
      "C++ recovery": awmRecovery.toFixed(3),
    };
  });
}

function rivalRow(streams: Stream[], method: string) {
  const results = streams.map(({ rows, summarise }) => summarise([train(rows, RIVALS[method])]));
  const ratios = results.map(
    ({ error }, i) => error / streams[i].summarise([streams[i].exact]).error,
  );
  const recovery = geometricMean(results.map(({ recovery }) => recovery));
  return {
    Method: method,
    "Error over that of unbounded": geometricMean(ratios).toFixed(2),
    Recovery: RIVALS[method].method === "hashing" ? "no ids" : recovery.toFixed(2),
  };
}

if (hasData()) {
  const peers = readPeerResults();
  const streams = STREAMS.map((name) => prepare(name, peers[name]));
  printTable("unbounded against the C++", streams.map(unboundedRow));
  printTable("awm at the paper's shapes against the C++", streams.flatMap(awmRows));
  printTable(
    "Each method in 8 KiB of true bytes (geometric means over the streams)",
    Object.keys(RIVALS).map((method) => rivalRow(streams, method)),
  );
} else skip("the sketches", "the data sets in KILOLEARN_DATA");
