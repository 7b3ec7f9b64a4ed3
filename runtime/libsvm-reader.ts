import { KilolearnError } from "../src/errors.js";
import { Encoder } from "../src/features/encode.js";
import { isCanonical } from "../src/features/example.js";
import { LibsvmReader } from "../src/formats/libsvm.js";
import { isBlank } from "../src/formats/rows.js";
import { compile } from "./generated/libsvm.js";
import { CONTROL, CONTROL_AT, DONE, TEXT_AT, UNREAD } from "./specs/libsvm.js";
import { PAGE_BYTES } from "./wasm.js";

// The reader has a memory of its own, so that models can learn from its arrays where they lie.

const { at: AT, line: LINE, count: COUNT, pendingEnd: PENDING_END } = CONTROL;
/** The kernel reads whole vectors beyond the end of the text. */
const SLACK_BYTES = 64;
const ERRORS_KEPT = 8;

type Decode = (line: Uint8Array) => string;

interface Exports {
  writeTables(): void;
  read(end: number, ...arrays: number[]): number;
}

export interface BlockArrays {
  ids: Uint32Array;
  values: Float32Array;
  offsets: Uint32Array;
  /** NaN where a line has none. */
  labels: Float64Array;
  /** Of each example, from 0 at the start of the block. */
  lines: Uint32Array;
}

export interface Block extends BlockArrays {
  lineCount: number;
  problems: { line: number; error: KilolearnError }[];
}

/** The bytes that `arraysAt` takes. */
export function arrayBytes(textBytes: number): number {
  return 10 * textBytes + 8;
}

/** Room for all that so much text can hold: a feature takes 4 bytes of it, and an example 2. */
export function arraysAt(buffer: ArrayBufferLike, start: number, textBytes: number): BlockArrays {
  return {
    ids: new Uint32Array(buffer, start, textBytes / 4),
    values: new Float32Array(buffer, start + textBytes, textBytes / 4),
    labels: new Float64Array(buffer, start + 2 * textBytes, textBytes / 2),
    lines: new Uint32Array(buffer, start + 6 * textBytes, textBytes / 2),
    offsets: new Uint32Array(buffer, start + 8 * textBytes, textBytes / 2 + 1),
  };
}

/** The part of the arrays that their first examples take. */
export function firstExamples(arrays: BlockArrays, count: number): BlockArrays {
  return {
    ids: arrays.ids.subarray(0, arrays.offsets[count]),
    values: arrays.values.subarray(0, arrays.offsets[count]),
    labels: arrays.labels.subarray(0, count),
    lines: arrays.lines.subarray(0, count),
    offsets: arrays.offsets.subarray(0, count + 1),
  };
}

/** Reads blocks of LIBSVM lines with SIMD, to the same values as `LibsvmReader`. */
export class LibsvmKernel {
  private readonly memory = new WebAssembly.Memory({ initial: TEXT_AT / PAGE_BYTES });
  private readonly exports: Exports;
  private readonly reader = new LibsvmReader();
  private readonly encoder = new Encoder();
  private readonly decode: Decode;
  private textBytes = 0;

  /** `undefined` where WASM or its SIMD is missing. */
  static create(decode: Decode): LibsvmKernel | undefined {
    try {
      return new LibsvmKernel(decode);
    } catch (_noWasmHere) {
      return undefined;
    }
  }

  private constructor(decode: Decode) {
    this.decode = decode;
    const instance = new WebAssembly.Instance(compile(), { env: { memory: this.memory } });
    this.exports = instance.exports as unknown as Exports;
    this.exports.writeTables();
  }

  /** Where to put the text. What is there stays, but earlier views and blocks go stale. */
  text(bytes: number): Uint8Array {
    if (bytes > this.textBytes) {
      this.textBytes = Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES;
      const end = TEXT_AT + this.textBytes + SLACK_BYTES + arrayBytes(this.textBytes);
      this.memory.grow(Math.ceil((end - this.memory.buffer.byteLength) / PAGE_BYTES));
    }
    return new Uint8Array(this.memory.buffer, TEXT_AT, bytes);
  }

  /** Reads a range of the text that ends with a line feed. It stops after `problemsMax` bad lines. */
  read(start: number, end: number, problemsMax: number): Block {
    const { buffer } = this.memory;
    const arrays = arraysAt(buffer, TEXT_AT + this.textBytes + SLACK_BYTES, this.textBytes);
    const { ids, values, offsets, labels, lines } = arrays;
    const addresses = [ids, values, offsets, labels, lines].map((array) => array.byteOffset);
    const [bytes, control] = [new Uint8Array(buffer), new Uint32Array(buffer, CONTROL_AT)];
    const problems: Block["problems"] = [];
    control[AT] = TEXT_AT + start;
    control[LINE] = control[COUNT] = 0;
    offsets[0] = 0;
    while (problems.length < problemsMax) {
      const status = this.exports.read(TEXT_AT + end, ...addresses);
      if (status === DONE) break;
      const line = bytes.subarray(control[AT], bytes.indexOf(10, control[AT]));
      try {
        this.finishLine(line, status === UNREAD, arrays, control);
      } catch (error) {
        if (!(error instanceof KilolearnError)) throw error;
        // Only the first few are ever shown, and a block can hold very many.
        problems.push({ line: control[LINE], error: problems[ERRORS_KEPT]?.error ?? error });
      }
      control[AT] += line.length + 1;
      control[LINE]++;
    }
    return { ...firstExamples(arrays, control[COUNT]), lineCount: control[LINE], problems };
  }

  private finishLine(
    line: Uint8Array,
    isUnread: boolean,
    { ids, values, offsets, labels, lines }: BlockArrays,
    control: Uint32Array,
  ): void {
    const count = control[COUNT];
    const text = this.decode(line);
    const first = offsets[count];
    let end = control[PENDING_END];
    if (isUnread || !isCanonical(ids, values, first, end)) {
      if (isBlank(text)) return;
      const example = isUnread
        ? this.reader.read(text)
        : this.encoder.encodeRun(ids, values, first, end);
      if (!example) return;
      end = first + example.end - example.start;
      ids.set(example.ids.subarray(example.start, example.end), first);
      values.set(example.values.subarray(example.start, example.end), first);
    }
    labels[count] = this.reader.labelOf(text) ?? Number.NaN;
    lines[count] = control[LINE];
    offsets[++control[COUNT]] = end;
  }
}
