/** Kernels are embedded as hex, which gzips a fifth smaller than base64 because bytes stay aligned. */
export function decodeHex(hex: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(hex.length / 2).map((_, i) =>
    Number.parseInt(hex.slice(2 * i, 2 * i + 2), 16),
  );
}
