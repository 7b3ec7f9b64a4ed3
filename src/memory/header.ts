import { BufferReader, BufferWriter, object, type Parsed, u8, u16, u32 } from "typed-binary";

// The example counter, a 64-bit float, follows these fields and completes the header.
const schema = object({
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

/** `bytes` must hold a whole header: the reader would run on into the rest of the buffer. */
export function readHeader(bytes: Uint8Array): Header {
  const options = { byteOffset: bytes.byteOffset, endianness: "little" } as const;
  return schema.read(new BufferReader(bytes.buffer, options));
}

export function writeHeader(bytes: Uint8Array, header: Header): void {
  const options = { byteOffset: bytes.byteOffset, endianness: "little" } as const;
  schema.write(new BufferWriter(bytes.buffer, options), header);
}
