import { type ISerialInput, object, type Parsed, u8, u16, u32 } from "typed-binary";

// The example counter, a 64-bit float, follows these fields and completes the header.
const schema = /* @__PURE__ */ object({
  magic: u32,
  version: u16,
  method: u8,
  task: u8,
  checksum: u32,
  totalBytes: u32,
  budgetBytes: u32,
  seed: u32,
  optionMask: u32,
  questions: u32,
});

export type Header = Parsed<typeof schema>;

/** typed-binary's own reader spans the whole buffer, and brings a reader of every type into a bundle. */
export function readHeader(bytes: Uint8Array): Header {
  let at = 0;
  const readUint8 = (): number => bytes[at++];
  const readUint16 = (): number => readUint8() + 256 * readUint8();
  const readUint32 = (): number => readUint16() + 65536 * readUint16();
  return schema.read({ readUint8, readUint16, readUint32 } as ISerialInput);
}
