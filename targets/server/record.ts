import { fail } from "../../src/errors.js";
import { FINGERPRINT_BYTES, RECEIPT_BYTES } from "./receipts.js";

// All that is stored for a key is one value, so a model and the requests that it has learned from
// are written together or not at all. In little-endian order: a version and a count as words, the
// time of the update as a 64-bit float, that many receipts, and the snapshot.
// Version 1 has no time, and its receipts are bare fingerprints.

const VERSION = 2;
const COUNT_OFFSET = 4;
const TIME_OFFSET = 8;
const HEADER_BYTES = 16;

const LAYOUTS = new Map([
  [1, { headerBytes: TIME_OFFSET, receiptBytes: FINGERPRINT_BYTES }],
  [VERSION, { headerBytes: HEADER_BYTES, receiptBytes: RECEIPT_BYTES }],
]);

export interface KeyRecord {
  receipts: Uint8Array;
  snapshot: Uint8Array;
}

export function recordBytes(receiptCount: number, snapshotBytes: number): number {
  return HEADER_BYTES + receiptCount * RECEIPT_BYTES + snapshotBytes;
}

function headerOf(bytes: Uint8Array): DataView | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  return new DataView(bytes.buffer, bytes.byteOffset, HEADER_BYTES);
}

export function encodeRecord({ receipts, snapshot }: KeyRecord, nowMs: number): Uint8Array {
  const count = receipts.length / RECEIPT_BYTES;
  const bytes = new Uint8Array(recordBytes(count, snapshot.length));
  const header = new DataView(bytes.buffer);
  header.setUint32(0, VERSION, true);
  header.setUint32(COUNT_OFFSET, count, true);
  header.setFloat64(TIME_OFFSET, nowMs, true);
  bytes.set(receipts, HEADER_BYTES);
  bytes.set(snapshot, HEADER_BYTES + receipts.length);
  return bytes;
}

/** Receipts of an earlier version, with zeros for what they lack. */
function widened(stored: Uint8Array, receiptBytes: number): Uint8Array {
  if (receiptBytes === RECEIPT_BYTES) return stored;
  const count = stored.length / receiptBytes;
  const receipts = new Uint8Array(count * RECEIPT_BYTES);
  for (let i = 0; i < count; i++) {
    receipts.set(stored.subarray(i * receiptBytes, (i + 1) * receiptBytes), i * RECEIPT_BYTES);
  }
  return receipts;
}

function failUnreadable(): never {
  return fail(
    "IO_FAILED",
    "this key's record is damaged or newer: delete the key, or upgrade kilolearn",
  );
}

export function decodeRecord(bytes: Uint8Array): KeyRecord {
  const header = headerOf(bytes) ?? failUnreadable();
  const { headerBytes, receiptBytes } = LAYOUTS.get(header.getUint32(0, true)) ?? failUnreadable();
  const end = headerBytes + header.getUint32(COUNT_OFFSET, true) * receiptBytes;
  if (end >= bytes.length) failUnreadable();
  return {
    receipts: widened(bytes.subarray(headerBytes, end), receiptBytes),
    snapshot: bytes.subarray(end),
  };
}

/** When a record will have been idle for `idleMs`. Never, if it does not say when it was written. */
export function idleAt(bytes: Uint8Array, idleMs: number): number {
  const header = headerOf(bytes);
  if (header?.getUint32(0, true) !== VERSION) return Number.POSITIVE_INFINITY;
  return header.getFloat64(TIME_OFFSET, true) + idleMs;
}
