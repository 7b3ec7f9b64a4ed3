// A list of calls of kilolearn.h, each with the result that it must have, which player.c makes.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inFolder } from "../engines.js";
import { libraryFor, type Machine, programFor, runOn } from "./machines.js";

const NAMES =
  "create load view save learn predict probabilities quantities top class describe token category word sort window".split(
    " ",
  );
const NUMBERS = 12;
const HEAD_BYTES = 16;
const [PLAYER, METER] = ["player.c", "meter.h"].map((file) =>
  fileURLToPath(new URL(file, import.meta.url)),
);

/** By their names in the header, without `KILOLEARN_`. */
const REFUSALS: Record<string, number> = Object.fromEntries(
  [...readFileSync("targets/c/kilolearn.h", "utf8").matchAll(/KILOLEARN_(\w+) = (-\d+)/g)].map(
    ([, name, code]) => [name, +code],
  ),
);

export type Block = ArrayBufferView | undefined;

export interface Call {
  name: string;
  /** Which of the player's three models it is about. */
  slot?: number;
  numbers?: number[];
  /** `undefined` is NULL. */
  blocks?: Block[];
  /** What it must return, or a refusal's name. Left out, anything will do. */
  status?: number | string;
  /** What it must write, which is also the room that it gets. */
  result?: ArrayBufferView;
  /** Room whose contents are not checked, in place of `result`. */
  room?: number;
}

export interface Outcome {
  status: number;
  result: Buffer;
  /** On a board, of the library's call alone. */
  instructions: number;
  stackBytes: number;
  /** Of a call that makes a model. */
  arenaBytes: number;
}

function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

export function cString(text: string): Buffer {
  return Buffer.from(`${text}\0`);
}

function roomOf({ result, room }: Call): number {
  return result?.byteLength ?? room ?? 0;
}

function encode(call: Call): Buffer[] {
  const { name, slot = 0, numbers = [], blocks = [] } = call;
  const lengths = [0, 1].map((i) => blocks[i]?.byteLength ?? -1);
  const head = Int32Array.of(NAMES.indexOf(name), slot, roomOf(call), ...lengths, 0);
  const padded = Float64Array.from({ length: NUMBERS }, (_, i) => numbers[i] ?? 0);
  return [head, padded, ...blocks].flatMap((block) => (block ? [bytesOf(block)] : []));
}

function decode(calls: Call[], results: Buffer): Outcome[] {
  let at = 0;
  return calls.map((call) => {
    const [status, instructions, stackBytes, arenaBytes] = [0, 4, 8, 12].map((i) =>
      results.readInt32LE(at + i),
    );
    const result = results.subarray(at + HEAD_BYTES, at + HEAD_BYTES + roomOf(call));
    at += HEAD_BYTES + result.length;
    return { status, result, instructions, stackBytes, arenaBytes };
  });
}

export function play(machine: Machine, calls: Call[], flags: string[] = []): Outcome[] {
  const player = programFor(machine, [PLAYER, libraryFor(machine, flags)], flags, [METER]);
  return inFolder((folder) => {
    writeFileSync(join(folder, "calls"), Buffer.concat(calls.flatMap(encode)));
    runOn(machine, player, folder);
    return decode(calls, readFileSync(join(folder, "results")));
  });
}

function statusName(status: number | string): number | string {
  return Object.keys(REFUSALS).find((name) => REFUSALS[name] === status) ?? status;
}

/** How an outcome differs from what its call must give, if it does. */
function faultOf({ name, status, result }: Call, outcome: Outcome): string | undefined {
  if (status !== undefined && statusName(status) !== statusName(outcome.status)) {
    return `${name} returns ${statusName(outcome.status)}, not ${status}`;
  }
  const at = result ? bytesOf(result).findIndex((byte, i) => byte !== outcome.result[i]) : -1;
  return at < 0 ? undefined : `${name} writes something else at byte ${at}`;
}

/** Says which call is the first to give something else, if any does. */
export function firstFault(calls: Call[], outcomes: Outcome[]): string | undefined {
  const index = calls.findIndex((call, i) => faultOf(call, outcomes[i]));
  return index < 0
    ? undefined
    : `call ${index} of ${calls.length}: ${faultOf(calls[index], outcomes[index])}`;
}
