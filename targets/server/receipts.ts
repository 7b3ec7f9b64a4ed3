import { HEADER_BYTES, readHeader } from "../../src/memory/header.js";

// A key keeps a receipt for each of its latest requests that had an id, oldest first. A receipt is
// the request's fingerprint, which is a digest of its id and then one of its body, and the checksums
// of the model before and after it. Those tell which requests an imported snapshot has learned.

const DIGEST_BYTES = 8;
const CHECKSUM_BYTES = 4;
export const FINGERPRINT_BYTES = 2 * DIGEST_BYTES;
const BEFORE_OFFSET = FINGERPRINT_BYTES;
const AFTER_OFFSET = BEFORE_OFFSET + CHECKSUM_BYTES;
export const RECEIPT_BYTES = AFTER_OFFSET + CHECKSUM_BYTES;

async function digest(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes), 0, DIGEST_BYTES);
}

export async function fingerprintOf(id: string, body: Uint8Array<ArrayBuffer>): Promise<number[]> {
  return [...(await digest(new TextEncoder().encode(id))), ...(await digest(body))];
}

/** An import may replace a snapshot that is too damaged to have a header. */
function checksumOf(snapshot: Uint8Array | undefined): number {
  return snapshot && snapshot.length >= HEADER_BYTES ? readHeader(snapshot).checksum : 0;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function receiptOf(
  fingerprint: number[],
  before: Uint8Array | undefined,
  after: Uint8Array,
): Uint8Array {
  const receipt = new Uint8Array(RECEIPT_BYTES);
  receipt.set(fingerprint);
  viewOf(receipt).setUint32(BEFORE_OFFSET, checksumOf(before), true);
  viewOf(receipt).setUint32(AFTER_OFFSET, checksumOf(after), true);
  return receipt;
}

/** Whether a request's id is among the receipts, and if so whether it came with the same body. */
export function recall(receipts: Uint8Array, fingerprint: number[]): "new" | "retry" | "reused" {
  for (let start = 0; start < receipts.length; start += RECEIPT_BYTES) {
    let same = 0;
    while (same < FINGERPRINT_BYTES && receipts[start + same] === fingerprint[same]) same++;
    if (same >= DIGEST_BYTES) return same === FINGERPRINT_BYTES ? "retry" : "reused";
  }
  return "new";
}

/** Adds a receipt, if there is one, and drops the oldest beyond `countMax`. */
export function remember(
  receipts: Uint8Array,
  receipt: ArrayLike<number> = [],
  countMax: number,
): Uint8Array {
  const all = new Uint8Array(receipts.length + receipt.length);
  all.set(receipts);
  all.set(receipt, receipts.length);
  return all.subarray(-countMax * RECEIPT_BYTES);
}

/** The receipts that still hold once `imported` replaces `current`: none, unless it is a state that they know. */
export function rewind(
  receipts: Uint8Array,
  current: Uint8Array | undefined,
  imported: Uint8Array,
): Uint8Array {
  const restored = checksumOf(imported);
  if (restored === checksumOf(current)) return receipts;
  const view = viewOf(receipts);
  for (let start = receipts.length - RECEIPT_BYTES; start >= 0; start -= RECEIPT_BYTES) {
    const isAt = (offset: number): boolean => view.getUint32(start + offset, true) === restored;
    if (isAt(AFTER_OFFSET)) return receipts.subarray(0, start + RECEIPT_BYTES);
    if (isAt(BEFORE_OFFSET)) return receipts.subarray(0, start);
  }
  return receipts.subarray(0, 0);
}
