/**
 * Kernels are embedded as hex, which gzips a fifth smaller than base64 because bytes stay aligned.
 * The digits that are commonest in WASM are written as the letters commonest in minified code.
 */
export const HEX_DIGITS = "tse)nc=r.la(oi;,";

export function decodeHex(hex: string): Uint8Array<ArrayBuffer> {
  const digit = (at: number): number => HEX_DIGITS.indexOf(hex[at]);
  return new Uint8Array(hex.length / 2).map((_, i) => 16 * digit(2 * i) + digit(2 * i + 1));
}
