/** Fewer bytes than this are copied sooner than a call to Node is made. */
const NATIVE_BYTES_MIN = 1024;

/** The same bytes, with Node's methods. */
export function bufferOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/**
 * As `to.set(from, at)` for arrays of one kind. That goes byte by byte when either is shared between
 * threads and they are aligned differently, and takes ten times as long as this.
 */
export function copyInto<Cells extends Uint8Array | Int32Array | Uint32Array | Float32Array>(
  to: Cells,
  from: Cells,
  at = 0,
): void {
  const start = at * to.BYTES_PER_ELEMENT;
  if (from.byteLength < NATIVE_BYTES_MIN) to.set(from, at);
  else bufferOf(to).fill(bufferOf(from), start, start + from.byteLength);
}
