/** The low 32 bits of a product. Espruino lacks `Math.imul`; the halves stay exact in a double. */
export const imul: (a: number, b: number) => number =
  Math.imul || ((a, b) => ((((a >>> 16) * b) << 16) + (a & 0xffff) * b) | 0);
