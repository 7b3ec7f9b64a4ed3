import type { ErrorCode } from "../../src/errors.js";
import type { Label } from "../../src/models/labels.js";
import { refuse } from "../mcu/errors.js";
import { readCode } from "./code.js";
import {
  ABOUT_LENGTH,
  ARENA_TOO_SMALL,
  BUDGET_TOO_SMALL,
  COPY,
  MISPLACED,
  MODEL_BASE,
  MODEL_BYTES,
  MODEL_HANDLE,
  SCRATCH_LENGTH,
  SCRATCH_REFUSAL,
  SCRATCH_RESULT,
  SHARED_CODE,
  SHARED_SCRATCH,
} from "./protocol.js";

/** A model as the Thumb code knows it. */
export type State = [handle: Uint8Array, bytes?: Uint8Array, base?: State, classes?: Label[]];
export type Request = [kind: number, ...values: unknown[]];

/** kilolearn.h's refusals, from -1 down. A `~` stands for `SNAPSHOT_`, which saves flash. */
const REFUSALS =
  "INVALID_OPTION BUDGET_TOO_SMALL - INVALID_EXAMPLE INVALID_LABEL LIMIT_EXCEEDED UNSUPPORTED UNKNOWN_METHOD NOT_A_SNAPSHOT ~TOO_NEW ~TRUNCATED ~ALTERED ~INCONSISTENT ~MISALIGNED BASE_MISMATCH";
const SCRATCH_STEP = 64;

const addressOf = E.getAddressOf;
const shared: unknown[] = [
  addressOf,
  undefined,
  Float32Array,
  (tokens: unknown) => E.toFlatString(JSON.stringify(tokens)),
];
let code: string | undefined;
let linkedAt: number | undefined;
let answer: (...values: unknown[]) => number;

/** Whether the Thumb code can work in a buffer where it lies. */
export function isPlaced(bytes: Uint8Array): boolean {
  const address = addressOf(bytes, true);
  return address !== 0 && !(address & 3);
}

/** Zeros that are placed. Where no gap is wide enough, Espruino first defragments its memory. */
export function allocate(length: number): Uint8Array {
  const flat = E.toFlatString({ data: 0, count: length }) || refuse("LIMIT_EXCEEDED", "memory");
  return new Uint8Array(E.toArrayBuffer(flat));
}

function renewScratch(words: number): void {
  const scratch = new Int32Array(allocate(4 * words).buffer);
  scratch[SCRATCH_LENGTH] = words;
  shared[SHARED_SCRATCH] = scratch;
}

/** Finds the Thumb code at first, and when Espruino has moved it. */
export function link(): void {
  // A copy in RAM makes way for the next.
  code = shared[SHARED_CODE] = undefined;
  if (!shared[SHARED_SCRATCH]) renewScratch(SCRATCH_STEP);
  code = shared[SHARED_CODE] = readCode();
  linkedAt = addressOf(code, true);
  const entry = E.nativeCall(linkedAt + 1, "double(int,JsVar,JsVar,JsVar)");
  answer = entry.bind(null, process.env.EXPTR, shared);
}

/** The words that the last request left, which are valid until the next. */
export function result(): Int32Array {
  return (shared[SHARED_SCRATCH] as Int32Array).subarray(SCRATCH_RESULT);
}

/** Where no gap is wide enough, a copy that need not be placed is made of pieces. */
export function copyOf(bytes: Uint8Array, mustBePlaced: boolean): Uint8Array {
  let copy: Uint8Array | undefined = new Uint8Array(bytes.length);
  if (mustBePlaced && !isPlaced(copy)) {
    // The pieces make way.
    copy = undefined;
    copy = allocate(bytes.length);
  }
  // Espruino itself takes a thousand instructions for each byte.
  if (addressOf(bytes, true) && addressOf(copy, true)) ask(undefined, [COPY, bytes, copy]);
  else copy.set(bytes);
  return copy;
}

/** Espruino 2v27 to 2v29 may move a buffer to any address. */
function replaceMisplaced(state: State | undefined): void {
  for (let each = state; each; each = each[MODEL_BASE]) {
    for (let at = MODEL_HANDLE; at <= MODEL_BYTES; at++) {
      const bytes = each[at] as Uint8Array | undefined;
      if (bytes && !isPlaced(bytes)) each[at] = copyOf(bytes, true);
    }
  }
}

/** Mends what a request was refused for, so that it can be asked again, or throws the refusal. */
function recover(state: State | undefined): void {
  const length = (shared[SHARED_SCRATCH] as Int32Array).length;
  const refusal = (shared[SHARED_SCRATCH] as Int32Array)[SCRATCH_REFUSAL];
  if (refusal === ARENA_TOO_SMALL || refusal === MISPLACED) {
    // The old scratch makes way for the new, and a small one remains if there is no room.
    renewScratch(SCRATCH_STEP);
    if (refusal === MISPLACED) replaceMisplaced(state);
    else renewScratch(length + (length >> 3) + SCRATCH_STEP);
  } else {
    const name = REFUSALS.split(" ")[~refusal].replace("~", "SNAPSHOT_") as ErrorCode;
    refuse(name, refusal === BUDGET_TOO_SMALL ? `give ${result()[ABOUT_LENGTH]}` : undefined);
  }
}

/**
 * Has the Thumb code answer a request. Each step here costs thousands of instructions, and so would
 * reading past the text of an inlined function.
 */
export function ask(state: State | undefined, request: Request): number {
  if (addressOf(code, true) !== linkedAt) link();
  const given = answer(state, request);
  // biome-ignore lint/suspicious/noSelfCompare: the quickest test for NaN.
  if (given === given) return given;
  /*@__NOINLINE__*/ recover(state);
  return ask(state, request);
}
