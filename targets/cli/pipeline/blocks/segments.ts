import fs from "node:fs";
import { type Block, LineKernel } from "../../../../runtime/line-kernel.js";
import { attempt, failLongLine, LINE_BYTES_MAX, LINE_FEED } from "../../../../src/formats/rows.js";
import { bufferOf, copyInto } from "../text/buffers.js";
import { CHUNK_BYTES } from "../text/bytes.js";

// A plain file is cut into segments by position. A line belongs to the segment that it ends in, so
// a segment has the lines of a chunk that is streamed. Two threads claim segments and leave them,
// parsed, in a ring of shared slots.

const OVERHANG_BYTES = 8 * 1024;
/** Room for a block whose lines take six bytes each, or whose features take two. */
const SLOT_BYTES = 8 * CHUNK_BYTES;
const SLOTS = 8;

/** Words of the ring's head: two counts of segments, then the words of each slot. */
const CLAIMED = 0;
const CONSUMED = 1;
/** `ready` is the slot's segment plus one. The others are the lengths of its arrays. */
const SLOT = { ready: 0, records: 1, features: 2, text: 3 };
const SLOT_WORDS = 4;
const HEAD_WORDS = 2 + SLOTS * SLOT_WORDS;
/** In place of the length of the text: the consumer must read the segment itself. */
const NOT_STORED = -1;

export interface SharedFile {
  setup: Int32Array;
  descriptor: number;
  /** After a byte-order mark. */
  textStart: number;
  sizeBytes: number;
  ring: SharedArrayBuffer;
}

export function newRing(): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * HEAD_WORDS + SLOTS * SLOT_BYTES);
}

export class Segments {
  /** The last lies beyond the file, for a line with no line feed. */
  readonly count: number;
  private readonly shared: SharedFile;
  private readonly kernel: LineKernel;
  private readonly head: Int32Array;

  constructor(shared: SharedFile, kernel: LineKernel) {
    this.count = Math.ceil(shared.sizeBytes / CHUNK_BYTES) + 1;
    this.shared = shared;
    this.kernel = kernel;
    this.head = new Int32Array(shared.ring, 0, HEAD_WORDS);
  }

  /** The next segment in order, helping with later ones while it is not ready. */
  take(segment: number): Block {
    const { head } = this;
    const words = wordsOf(segment);
    const ready = words + SLOT.ready;
    Atomics.store(head, CONSUMED, segment);
    Atomics.notify(head, CONSUMED);
    if (Atomics.compareExchange(head, CLAIMED, segment, segment + 1) === segment) {
      return this.read(segment);
    }
    for (
      let seen = Atomics.load(head, ready);
      seen !== segment + 1;
      seen = Atomics.load(head, ready)
    ) {
      if (!this.help()) Atomics.wait(head, ready, seen);
    }
    return head[words + SLOT.text] === NOT_STORED ? this.read(segment) : this.slotOf(segment);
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
    const words = wordsOf(segment);
    head[words + SLOT.text] = NOT_STORED;
    try {
      const block = attempt(() => this.read(segment));
      if (block) this.store(segment, block);
      return true;
    } finally {
      // Also after a failure, which the consumer then meets for itself, in its place in the file.
      Atomics.store(head, words + SLOT.ready, segment + 1);
      Atomics.notify(head, words + SLOT.ready);
    }
  }

  private store(segment: number, { records, ids, values, text }: Block): void {
    if (records.byteLength + 2 * ids.byteLength + text.length > SLOT_BYTES) return;
    const words = wordsOf(segment);
    this.head[words + SLOT.records] = records.length;
    this.head[words + SLOT.features] = ids.length;
    this.head[words + SLOT.text] = text.length;
    const slot = this.slotOf(segment);
    copyInto(slot.records, records);
    copyInto(slot.ids, ids);
    copyInto(slot.values, values);
    copyInto(slot.text, text);
  }

  private slotOf(segment: number): Block {
    const { ring } = this.shared;
    const lengths = this.head.subarray(wordsOf(segment));
    const start = 4 * HEAD_WORDS + (segment % SLOTS) * SLOT_BYTES;
    const records = new Int32Array(ring, start, lengths[SLOT.records]);
    const ids = new Uint32Array(ring, endOf(records), lengths[SLOT.features]);
    const values = new Float32Array(ring, endOf(ids), ids.length);
    return { records, ids, values, text: new Uint8Array(ring, endOf(values), lengths[SLOT.text]) };
  }

  private read(segment: number): Block {
    const { textStart, sizeBytes } = this.shared;
    const from = Math.min(Math.max(textStart, segment * CHUNK_BYTES), sizeBytes);
    const isLast = segment === this.count - 1;
    const to = isLast ? sizeBytes + 1 : Math.min((segment + 1) * CHUNK_BYTES, sizeBytes);
    for (let overhang = OVERHANG_BYTES; ; overhang *= 4) {
      const position = Math.max(textStart, from - overhang);
      const text = this.load(position, to);
      const own = from - position;
      const firstEnd = text.indexOf(LINE_FEED, own);
      const start = text.subarray(0, own).lastIndexOf(LINE_FEED) + 1;
      if (firstEnd < 0 || (isLast && start === own)) return this.kernel.read(text.subarray(0, 0));
      if (firstEnd - start > LINE_BYTES_MAX) failLongLine();
      if (start > 0 || position === textStart) {
        return this.kernel.read(text.subarray(start, text.lastIndexOf(LINE_FEED) + 1));
      }
    }
  }

  /** Past the end of the file, it gives one line feed. */
  private load(position: number, end: number): Buffer {
    const room = this.kernel.text(end - position);
    const wanted = Math.min(end, this.shared.sizeBytes) - position;
    let filled = 0;
    for (let got = 1; got > 0 && filled < wanted; filled += got) {
      got = fs.readSync(this.shared.descriptor, room, filled, wanted - filled, position + filled);
    }
    if (wanted < room.length) room[filled++] = LINE_FEED;
    return bufferOf(room.subarray(0, filled));
  }
}

function wordsOf(segment: number): number {
  return 2 + SLOT_WORDS * (segment % SLOTS);
}

function endOf(array: ArrayBufferView): number {
  return array.byteOffset + array.byteLength;
}

export function helpToRead(shared: SharedFile): void {
  const kernel = LineKernel.create(shared.setup);
  if (kernel) new Segments(shared, kernel).helpToTheEnd();
}
