import {
  BufferReader,
  BufferWriter,
  MaxValue,
  object,
  type Parsed,
  u8,
  u16,
  u32,
} from "typed-binary";

// The first bytes of every model. docs/snapshot-format.md says what each field holds.

/** "KILO" as a little-endian word. */
export const MAGIC = 0x4f4c494b;
/** The latest. Raising it takes a step in src/models/migration.ts. */
export const FORMAT_VERSION = 2;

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

export function offsetOf(field: keyof Header): number {
  return (schema.seekProperty(MaxValue, field) as { bufferOffset: number }).bufferOffset;
}

export const VERSION_OFFSET = offsetOf("version");
export const CHECKSUM_OFFSET = offsetOf("checksum");
export const QUESTIONS_OFFSET = offsetOf("questions");
/** The count of examples, a 64-bit float that learning changes in place, completes the header. */
export const EXAMPLES_OFFSET = schema.maxSize;
export const HEADER_BYTES = EXAMPLES_OFFSET + 8;

/** `bytes` must hold a whole header: the reader does not stop at the end of a view. */
export function readHeader(bytes: Uint8Array): Header {
  const { buffer, byteOffset } = bytes;
  return schema.read(new BufferReader(buffer, { byteOffset, endianness: "little" }));
}

export function writeHeader(bytes: Uint8Array, header: Header): void {
  const { buffer, byteOffset } = bytes;
  schema.write(new BufferWriter(buffer, { byteOffset, endianness: "little" }), header);
}

/** Gives one model the counts of questions and of examples that another has. */
export function copyCounters(from: Uint8Array, to: Uint8Array): void {
  to.set(from.subarray(QUESTIONS_OFFSET, HEADER_BYTES), QUESTIONS_OFFSET);
}
