import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

/** The folder with `streams/`, `files/` and `wmsketch-results.json`. */
export const DATA = process.env.KILOLEARN_DATA ?? "../shared/data";

export const STREAMS = [
  "spam-drift",
  "reuters-acq",
  "sms",
  "urls",
  "pcmac",
  "basehock",
  "rcv1-sample",
];

export function hasData(): boolean {
  return existsSync(DATA);
}

export interface Rows {
  ids: Uint32Array;
  values: Float32Array;
  offsets: Uint32Array;
  labels: number[];
}

/** A gzipped file under `DATA`, such as "files/digits.csv". */
export function readData(path: string): Buffer {
  return gunzipSync(readFileSync(join(DATA, `${path}.gz`)));
}

export function readLines(path: string): string[] {
  return readData(path)
    .toString("latin1")
    .split(/\r?\n/)
    .filter((line) => line.trim() !== "");
}

/** A whole LIBSVM file as one batch, parsed plainly so that no study depends on the product's reader. */
export function readLibsvm(path: string): Rows {
  const ids: number[] = [];
  const values: number[] = [];
  const offsets = [0];
  const labels = readLines(path).map((line) => {
    const [label, ...pairs] = line.trim().split(/\s+/);
    for (const pair of pairs) {
      const colon = pair.indexOf(":");
      const value = Number(pair.slice(colon + 1));
      if (value === 0) continue;
      ids.push(Number(pair.slice(0, colon)));
      values.push(value);
    }
    offsets.push(ids.length);
    return Number(label);
  });
  return {
    ids: Uint32Array.from(ids),
    values: Float32Array.from(values),
    offsets: Uint32Array.from(offsets),
    labels,
  };
}

export function readStream(name: string): Rows {
  return readLibsvm(`streams/${name}.libsvm`);
}

/** The examples `start` up to `end`, sharing the arrays. */
export function sliceRows(rows: Rows, start: number, end: number): Rows {
  return {
    ...rows,
    offsets: rows.offsets.subarray(start, end + 1),
    labels: rows.labels.slice(start, end),
  };
}

/** One example's ids and values, as `sparse()` takes them. */
export function rowOf(rows: Rows, index: number): [Uint32Array, Float32Array] {
  const [start, end] = [rows.offsets[index], rows.offsets[index + 1]];
  return [rows.ids.subarray(start, end), rows.values.subarray(start, end)];
}

/** What the WM-Sketch authors' code gave at one budget. */
export type PeerResults = Record<
  "awm" | "awmDeviation" | "awmRecovery" | "awmTuned" | "hashing" | "truncation",
  number
>;
export type PeerStream = Record<"2KiB" | "8KiB" | "32KiB", PeerResults> & {
  unbounded: { mistakes: number; bias: number; top8: [number, number][] };
};

export function readPeerResults(): Record<string, PeerStream> {
  return JSON.parse(readFileSync(join(DATA, "wmsketch-results.json"), "utf8"));
}

interface Peers {
  /** By stream and budget: the best in hindsight of 29 settings. */
  vowpalWabbit: Record<string, Record<string, { error: number; logLoss: number }>>;
  /** By table: the online error, or RMSE, of `packed` at 8 KiB in the first release. */
  packedOnTables: Record<string, number>;
}

export function readPeers(): Peers {
  return JSON.parse(readFileSync(join(DATA, "peer-results.json"), "utf8"));
}
