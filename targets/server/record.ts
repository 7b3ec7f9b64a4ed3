import { fail } from "../../src/errors.js";

// All that is stored for a key is one value, so a model and the requests that it has learned from
// are written together or not at all: a version and a count as little-endian words, that many
// receipts, oldest first, and the snapshot.

const VERSION = 1;
const HEADER_BYTES = 8;
const DIGEST_BYTES = 8;
/** A digest of a request's id, then one of its body. */
const RECEIPT_BYTES = 2 * DIGEST_BYTES;

export interface KeyRecord {
  receipts: Uint8Array;
  snapshot: Uint8Array;
}

async function digest(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes), 0, DIGEST_BYTES);
}

export async function receiptOf(id: string, body: Uint8Array<ArrayBuffer>): Promise<number[]> {
  return [...(await digest(new TextEncoder().encode(id))), ...(await digest(body))];
}

/** Whether a request's id is among the receipts, and if so whether it came with the same body. */
export function recall(receipts: Uint8Array, receipt: number[]): "new" | "retry" | "reused" {
  for (let start = 0; start < receipts.length; start += RECEIPT_BYTES) {
    let same = 0;
    while (same < RECEIPT_BYTES && receipts[start + same] === receipt[same]) same++;
    if (same >= DIGEST_BYTES) return same === RECEIPT_BYTES ? "retry" : "reused";
  }
  return "new";
}

/** Adds a receipt, if there is one, and drops the oldest beyond `countMax`. */
export function remember(
  receipts: Uint8Array,
  receipt: number[] = [],
  countMax: number,
): Uint8Array {
  const all = new Uint8Array(receipts.length + receipt.length);
  all.set(receipts);
  all.set(receipt, receipts.length);
  return all.subarray(-countMax * RECEIPT_BYTES);
}

export function encodeRecord({ receipts, snapshot }: KeyRecord): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + receipts.length + snapshot.length);
  const header = new DataView(bytes.buffer);
  header.setUint32(0, VERSION, true);
  header.setUint32(4, receipts.length / RECEIPT_BYTES, true);
  bytes.set(receipts, HEADER_BYTES);
  bytes.set(snapshot, HEADER_BYTES + receipts.length);
  return bytes;
}

export function decodeRecord(bytes: Uint8Array): KeyRecord {
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const known = bytes.length >= HEADER_BYTES && header.getUint32(0, true) === VERSION;
  const end = known ? HEADER_BYTES + header.getUint32(4, true) * RECEIPT_BYTES : bytes.length;
  if (end >= bytes.length) {
    fail(
      "IO_FAILED",
      "this key's record is damaged or newer: delete the key, or upgrade kilolearn",
    );
  }
  return { receipts: bytes.subarray(HEADER_BYTES, end), snapshot: bytes.subarray(end) };
}
