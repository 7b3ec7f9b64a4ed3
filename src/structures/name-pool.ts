import { mix, reduce } from "./hash.js";
import { decodeText, encodeText } from "./utf8.js";

const SHELF_BYTES = 1024;
/** A shelf starts with the magnitude to beat, in 16 bits, and the bytes its records take. */
const SHELF_HEADER_BYTES = 4;
/** A record is a length, a 4-byte id and the name. */
const RECORD_HEADER_BYTES = 5;
const NAME_BYTES_MAX = 96;

function read16(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8);
}

function write16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value;
  bytes[at + 1] = value >> 8;
}

/** A 16-bit code that rises with a magnitude and spans any scale of weights. */
function rankOf(magnitude: number): number {
  let rank = 32768;
  let rest = Math.min(magnitude, 1e18);
  if (!(rest > 1e-18)) return 0;
  for (; rest >= 2; rank += 512) rest /= 2;
  for (; rest < 1; rank -= 512) rest *= 2;
  return rank + Math.floor((rest - 1) * 512);
}

function shortened(name: string): number[] {
  let bytes = encodeText(name.slice(0, NAME_BYTES_MAX + 1));
  for (let length = NAME_BYTES_MAX - 3; bytes.length > NAME_BYTES_MAX; length--) {
    bytes = encodeText(`${name.slice(0, length)}…`);
  }
  return bytes;
}

function shelvesIn(bytes: Uint8Array): number {
  return Math.max(1, Math.floor(bytes.length / SHELF_BYTES));
}

/** Whether the records of each shelf of a pool's bytes end where it says, within it. */
export function areNamesConsistent(bytes: Uint8Array): boolean {
  const shelfBytes = Math.floor(bytes.length / shelvesIn(bytes));
  for (let index = 0; index < shelvesIn(bytes); index++) {
    let at = index * shelfBytes + SHELF_HEADER_BYTES;
    const end = at + read16(bytes, at - 2);
    if (end > (index + 1) * shelfBytes) return false;
    while (at < end) at += RECORD_HEADER_BYTES + bytes[at];
    if (at !== end) return false;
  }
  return true;
}

/**
 * The names of the heaviest features, in a fixed run of bytes. Ids are spread over shelves of
 * about 1 KiB, so that the work for one name does not grow with the pool.
 */
export class NamePool {
  readonly bytes: Uint8Array;
  readonly #shelves: number;
  readonly #shelfBytes: number;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.#shelves = shelvesIn(bytes);
    this.#shelfBytes = Math.floor(bytes.length / this.#shelves);
  }

  get(id: number): string | undefined {
    const at = this.#recordOf(this.#shelfOf(id), id);
    return at < 0 ? undefined : this.#nameAt(at);
  }

  /** Whether a feature this heavy is unnamed and worth an `offer`. */
  wants(id: number, magnitude: number): boolean {
    if (magnitude === 0) return false;
    const shelf = this.#shelfOf(id);
    const bar = read16(this.bytes, shelf);
    if (rankOf(magnitude) > bar) return this.#recordOf(shelf, id) < 0;
    // The bar sinks, because the named features may have become lighter since it was set.
    if (bar > 0) write16(this.bytes, shelf, bar - 1);
    return false;
  }

  /** Keeps the name if there is room, or if lighter features can give up theirs. */
  offer(id: number, name: string, magnitudeOf: (id: number) => number): void {
    const shelf = this.#shelfOf(id);
    const encoded = shortened(name);
    const needed = RECORD_HEADER_BYTES + encoded.length;
    if (needed > this.#shelfBytes - SHELF_HEADER_BYTES) return;
    const magnitude = magnitudeOf(id);
    while (this.#endOf(shelf) + needed > shelf + this.#shelfBytes) {
      const lightest = this.#lightestRecord(shelf, magnitudeOf);
      const bar = magnitudeOf(this.#idAt(lightest));
      write16(this.bytes, shelf, rankOf(bar));
      if (bar >= magnitude) return;
      this.#drop(shelf, lightest);
    }
    const at = this.#endOf(shelf);
    this.bytes.set([encoded.length, id, id >> 8, id >> 16, id >> 24, ...encoded], at);
    write16(this.bytes, shelf + 2, read16(this.bytes, shelf + 2) + needed);
  }

  each(visit: (id: number, name: string) => void): void {
    for (let index = 0; index < this.#shelves; index++) {
      const shelf = index * this.#shelfBytes;
      for (let at = shelf + SHELF_HEADER_BYTES; at < this.#endOf(shelf); at = this.#after(at)) {
        visit(this.#idAt(at), this.#nameAt(at));
      }
    }
  }

  #shelfOf(id: number): number {
    return this.#shelves === 1 ? 0 : reduce(mix(id), this.#shelves) * this.#shelfBytes;
  }

  #endOf(shelf: number): number {
    return shelf + SHELF_HEADER_BYTES + read16(this.bytes, shelf + 2);
  }

  #after(record: number): number {
    return record + RECORD_HEADER_BYTES + this.bytes[record];
  }

  #idAt(record: number): number {
    return (read16(this.bytes, record + 1) | (read16(this.bytes, record + 3) << 16)) >>> 0;
  }

  #nameAt(record: number): string {
    return decodeText(this.bytes, record + RECORD_HEADER_BYTES, this.#after(record));
  }

  #recordOf(shelf: number, id: number): number {
    const end = this.#endOf(shelf);
    for (let at = shelf + SHELF_HEADER_BYTES; at < end; at = this.#after(at)) {
      if (this.bytes[at + 1] === (id & 255) && this.#idAt(at) === id) return at;
    }
    return -1;
  }

  #lightestRecord(shelf: number, magnitudeOf: (id: number) => number): number {
    const end = this.#endOf(shelf);
    let lightest = shelf + SHELF_HEADER_BYTES;
    let least = Number.POSITIVE_INFINITY;
    for (let at = lightest; at < end; at = this.#after(at)) {
      const magnitude = magnitudeOf(this.#idAt(at));
      if (magnitude < least) {
        least = magnitude;
        lightest = at;
      }
    }
    return lightest;
  }

  #drop(shelf: number, record: number): void {
    const end = this.#endOf(shelf);
    const length = this.#after(record) - record;
    this.bytes.copyWithin(record, record + length, end).fill(0, end - length, end);
    write16(this.bytes, shelf + 2, end - length - shelf - SHELF_HEADER_BYTES);
  }
}
