import fs from "node:fs";
import {
  arrayBytes,
  arraysAt,
  type Block,
  type BlockArrays,
  firstExamples,
} from "../../../../runtime/libsvm-reader.js";
import { LINE_BYTES_MAX, LINE_FEED } from "../../../../src/formats/rows.js";
import { type BlockKernel, KERNELS, type KernelName } from "./kernels.js";

// A plain file is cut into segments by position, and a line belongs to the segment that it
// starts in. Two threads claim segments and leave them, parsed, in a ring of shared slots.

const SEGMENT_BYTES = 512 * 1024;
const OVERHANG_BYTES = 16 * 1024;
const SLOT_TEXT_BYTES = 2 * SEGMENT_BYTES;
const SLOTS = 8;

/** Words of the ring's head: two counts of segments, then three words for each slot. */
const CLAIMED = 0;
const CONSUMED = 1;
const HEAD_BYTES = 128;
/** In place of a count of examples: the consumer must read the segment itself. */
const NOT_STORED = -1;

export interface Segment extends Block {
  /** Whether a line that is too long follows the block's. */
  endsInLongLine?: boolean;
}

export interface SharedFile {
  kernelName: KernelName;
  descriptor: number;
  sizeBytes: number;
  ring: SharedArrayBuffer;
}

/** A thread that reads alone claims each segment as it takes it, and needs no slots. */
export function ringFor(isParallel: boolean): SharedArrayBuffer {
  return new SharedArrayBuffer(HEAD_BYTES + (isParallel ? SLOTS * arrayBytes(SLOT_TEXT_BYTES) : 0));
}

export class Segments {
  readonly count: number;
  private readonly shared: SharedFile;
  private readonly kernel: BlockKernel;
  private readonly head: Int32Array;

  constructor(shared: SharedFile, kernel: BlockKernel) {
    this.count = Math.ceil(shared.sizeBytes / SEGMENT_BYTES);
    this.shared = shared;
    this.kernel = kernel;
    this.head = new Int32Array(shared.ring, 0, HEAD_BYTES / 4);
  }

  private read(segment: number, problemsMax: number): Segment {
    // The byte before the segment tells whether a line starts with it.
    const position = Math.max(0, segment * SEGMENT_BYTES - 1);
    const last = (segment + 1) * SEGMENT_BYTES - 1 - position;
    for (let wanted = last + OVERHANG_BYTES; ; wanted *= 4) {
      const length = Math.min(wanted, last + LINE_BYTES_MAX + 1);
      const text = this.load(position, length);
      const start = segment === 0 ? 0 : text.indexOf(LINE_FEED) + 1;
      if (start > last || (start === 0 && segment > 0)) return this.kernel.read(0, 0, 1);
      const end = text.indexOf(LINE_FEED, Math.min(last, text.length - 1)) + 1;
      if (end === 0 && length === wanted) continue;
      const lastLine = text.lastIndexOf(LINE_FEED, last - 1) + 1;
      if (end > 0 && end - 1 - lastLine <= LINE_BYTES_MAX) {
        return this.kernel.read(start, end, problemsMax);
      }
      return { ...this.kernel.read(start, lastLine, problemsMax), endsInLongLine: true };
    }
  }

  /** The next segment in order, helping with later ones while it is not ready. */
  take(segment: number, problemsMax: number): Segment {
    const { head } = this;
    const ready = this.wordOf(segment);
    Atomics.store(head, CONSUMED, segment);
    Atomics.notify(head, CONSUMED);
    if (Atomics.compareExchange(head, CLAIMED, segment, segment + 1) === segment) {
      return this.read(segment, problemsMax);
    }
    for (
      let seen = Atomics.load(head, ready);
      seen !== segment + 1;
      seen = Atomics.load(head, ready)
    ) {
      if (!this.help()) Atomics.wait(head, ready, seen);
    }
    if (head[ready + 1] === NOT_STORED) return this.read(segment, problemsMax);
    const arrays = firstExamples(this.slotOf(segment), head[ready + 1]);
    return { ...arrays, lineCount: head[ready + 2], problems: [] };
  }

  /** The second thread's work. */
  helpToTheEnd(): void {
    while (Atomics.load(this.head, CLAIMED) < this.count) {
      const consumed = Atomics.load(this.head, CONSUMED);
      if (!this.help()) Atomics.wait(this.head, CONSUMED, consumed);
    }
  }

  /** Reads the first unclaimed segment into its slot. False if there is none with a free slot. */
  private help(): boolean {
    const { head } = this;
    const segment = Atomics.load(head, CLAIMED);
    if (segment >= Math.min(this.count, Atomics.load(head, CONSUMED) + SLOTS)) return false;
    if (Atomics.compareExchange(head, CLAIMED, segment, segment + 1) !== segment) return true;
    const ready = this.wordOf(segment);
    head[ready + 1] = NOT_STORED;
    try {
      const block = this.read(segment, 1);
      const slot = this.slotOf(segment);
      if (block.problems.length > 0 || block.endsInLongLine) return true;
      if (block.ids.length > slot.ids.length) return true;
      for (const name of ["ids", "values", "offsets", "labels", "lines"] as const) {
        slot[name].set(block[name]);
      }
      head.set([block.labels.length, block.lineCount], ready + 1);
      return true;
    } finally {
      // Also after a failure, which the consumer then meets for itself.
      Atomics.store(head, ready, segment + 1);
      Atomics.notify(head, ready);
    }
  }

  private wordOf(segment: number): number {
    return 2 + 3 * (segment % SLOTS);
  }

  private slotOf(segment: number): BlockArrays {
    const start = HEAD_BYTES + (segment % SLOTS) * arrayBytes(SLOT_TEXT_BYTES);
    return arraysAt(this.shared.ring, start, SLOT_TEXT_BYTES);
  }

  /** Adds a line feed at the end of the file, if the last line has none. */
  private load(position: number, length: number): Buffer {
    const wanted = Math.min(length, this.shared.sizeBytes - position);
    const room = this.kernel.text(wanted + 1);
    let filled = 0;
    for (let got = 1; got > 0 && filled < wanted; filled += got) {
      got = fs.readSync(this.shared.descriptor, room, filled, wanted - filled, position + filled);
    }
    if (filled < length && room[filled - 1] !== LINE_FEED) room[filled++] = LINE_FEED;
    return Buffer.from(room.buffer, room.byteOffset, filled);
  }
}

export function helpToRead(shared: SharedFile): void {
  const kernel = KERNELS[shared.kernelName]();
  if (kernel) new Segments(shared, kernel).helpToTheEnd();
}
