// Stands in for typed-binary, which needs `DataView` and `Symbol`. It has what src/memory/header.ts
// uses: objects of unsigned little-endian integers. A type is its width in bytes.

export const u8 = 1;
export const u16 = 2;
export const u32 = 4;
export const MaxValue = 0;

type Numbers = Record<string, number>;

/** Called with `new`. A reader or writer is just the bytes from its start on. */
export function BufferReader(buffer: ArrayBuffer, options: { byteOffset: number }): Uint8Array {
  return new Uint8Array(buffer, options.byteOffset);
}

export const BufferWriter = BufferReader;

export function object(widths: Numbers) {
  const offsets: Numbers = {};
  let maxSize = 0;
  for (const name in widths) {
    offsets[name] = maxSize;
    maxSize += widths[name];
  }
  return {
    maxSize,
    seekProperty: (_reference: unknown, name: string) => ({ bufferOffset: offsets[name] }),
    read(bytes: Uint8Array): Numbers {
      const fields: Numbers = {};
      for (const name in widths) {
        let value = 0;
        for (let i = widths[name]; i--; ) value = (value << 8) | bytes[offsets[name] + i];
        fields[name] = value >>> 0;
      }
      return fields;
    },
    write(bytes: Uint8Array, fields: Numbers): void {
      for (const name in widths) {
        for (let i = widths[name]; i--; ) bytes[offsets[name] + i] = fields[name] >>> (8 * i);
      }
    },
  };
}
