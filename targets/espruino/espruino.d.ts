// The part of Espruino that the module uses.

declare namespace Espruino {
  type Bytes = string | ArrayBufferView;

  interface Globals {
    CRC32(bytes: Bytes): number;
    decodeUTF8(text: string, lookup: [], replace: (code: number) => string): string;
    /** Of the bytes if `flat`, and then 0 if they are in pieces or in external flash. */
    getAddressOf(value: unknown, flat: boolean): number;
    nativeCall(address: number, signature: string): (...values: unknown[]) => number;
    toArrayBuffer(text: string): ArrayBuffer;
    toFlatString(bytes: Bytes | { data: number; count: number }): string | undefined;
    toString(bytes: Bytes): string;
  }
}

declare const E: Espruino.Globals;
/** The CRC-32 of each build of the Thumb code, which scripts/espruino.ts supplies. */
declare const CHECKSUMS_WITH_PACKED: number[];
declare const CHECKSUMS_WITHOUT_PACKED: number[];
