import { MISSING } from "../src/features/cells.js";
import { compile } from "./generated/lines.js";
import { MISSING_CELLS_AT, RECORD, RECORD_WORDS, SETUP_AT } from "./specs/lines.js";
import { PAGE_BYTES } from "./wasm.js";

/** The kernel reads whole vectors beyond the end of the text. */
const SLACK_BYTES = 64;
/** A byte of text gives at most one id, one value and one record. */
const RESULT_BYTES_PER_BYTE = 4 * (2 + RECORD_WORDS);

interface Exports {
  writeTables(): void;
  read(text: number, textEnd: number, records: number, ids: number, values: number): number;
}

/** Whole lines, and what the kernel made of them. */
export interface Block {
  text: Uint8Array;
  /** A `RECORD` for each line. */
  records: Int32Array;
  ids: Uint32Array;
  values: Float32Array;
}

function wholePages(bytes: number): number {
  return Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES;
}

/** Reads blocks of lines with SIMD. Each has a memory of its own. */
export class LineKernel {
  readonly setup: Int32Array;
  private readonly memory: WebAssembly.Memory;
  private readonly exports: Exports;
  private readonly textAt: number;
  private textBytes = 0;

  /** `setup` is from runtime/line-setup.ts. `undefined` where WASM or its SIMD is missing. */
  static create(setup: Int32Array): LineKernel | undefined {
    try {
      return new LineKernel(setup);
    } catch (_noWasmHere) {
      return undefined;
    }
  }

  private constructor(setup: Int32Array) {
    this.setup = setup;
    this.textAt = wholePages(SETUP_AT + setup.byteLength);
    this.memory = new WebAssembly.Memory({ initial: this.textAt / PAGE_BYTES });
    const instance = new WebAssembly.Instance(compile(), { env: { memory: this.memory } });
    this.exports = instance.exports as unknown as Exports;
    this.exports.writeTables();
    const { buffer } = this.memory;
    new Int32Array(buffer, SETUP_AT).set(setup);
    for (const [i, cell] of MISSING.filter(Boolean).entries()) {
      new TextEncoder().encodeInto(cell, new Uint8Array(buffer, MISSING_CELLS_AT + 4 * i, 4));
    }
  }

  /** Where to put the text. Earlier views and blocks go stale. */
  text(bytes: number): Uint8Array {
    if (bytes >= this.textBytes - SLACK_BYTES) {
      this.textBytes = wholePages(bytes + SLACK_BYTES);
      const end = this.textAt + (1 + RESULT_BYTES_PER_BYTE) * this.textBytes;
      this.memory.grow((end - this.memory.buffer.byteLength) / PAGE_BYTES);
    }
    return new Uint8Array(this.memory.buffer, this.textAt, bytes);
  }

  /** Reads a part of what `text` gave, which ends with a line feed. */
  read(text: Uint8Array): Block {
    const { buffer } = this.memory;
    const ids = this.textAt + this.textBytes;
    const values = ids + 4 * this.textBytes;
    const recordsAt = values + 4 * this.textBytes;
    const start = text.byteOffset;
    const lines = this.exports.read(start, start + text.length, recordsAt, ids, values);
    const records = new Int32Array(buffer, recordsAt, lines * RECORD_WORDS);
    const features = records.at(RECORD.featuresEnd - RECORD_WORDS) ?? 0;
    return {
      text,
      records,
      ids: new Uint32Array(buffer, ids, features),
      values: new Float32Array(buffer, values, features),
    };
  }

  /** The same for lines that lie elsewhere. */
  readCopy(lines: Uint8Array): Block {
    const text = this.text(lines.length);
    text.set(lines);
    return this.read(text);
  }
}
