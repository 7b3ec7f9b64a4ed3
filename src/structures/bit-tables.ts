// Tables of bit fields that share one run of bytes, so that each may grow at the others' cost.
// They lie end to end, and every byte after the last is zero.

/** A field is read as the 32 bits that start at its first byte. */
export const COLUMN_BITS_MAX = 25;
/** What such a read can reach beyond the last row. */
const SLACK_BYTES = 3;

export interface BitColumn {
  offset: number;
  shift: number;
  /** Its largest value, with every bit set. */
  max: number;
}

export interface RowShape<Name extends string = string> {
  bytes: number;
  columns: Record<Name, BitColumn>;
}

export function rowShape<Name extends string>(widths: Record<Name, number>): RowShape<Name> {
  const columns = {} as Record<Name, BitColumn>;
  let bit = 0;
  for (const name of Object.keys(widths) as Name[]) {
    columns[name] = { offset: bit >> 3, shift: bit & 7, max: ~(-1 << widths[name]) };
    bit += widths[name];
  }
  return { bytes: Math.ceil(bit / 8), columns };
}

export class BitPool {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** The rows of each table. */
  readonly counts: Uint16Array | Uint32Array;
  readonly capacity: number;
  /** Where each table starts, and where the last ends. They follow from `counts`. */
  readonly starts = [0];

  constructor(bytes: Uint8Array, counts: Uint16Array | Uint32Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.counts = counts;
    this.capacity = bytes.length - SLACK_BYTES;
  }

  get end(): number {
    return this.starts[this.starts.length - 1];
  }

  get free(): number {
    return this.capacity - this.end;
  }

  /** Opens the next table. */
  table<Name extends string>(shape: RowShape<Name>): BitTable<Name> {
    const index = this.starts.length - 1;
    this.starts.push(this.end + this.counts[index] * shape.bytes);
    return new BitTable(this, index, shape);
  }

  /** Opens a gap of zeros at a place in a table, or for a negative `growth` closes one. */
  resize(table: number, at: number, growth: number): void {
    const { bytes, starts, end } = this;
    if (growth > 0) bytes.copyWithin(at + growth, at, end).fill(0, at, at + growth);
    else bytes.copyWithin(at, at - growth, end).fill(0, end + growth, end);
    for (let later = table + 1; later < starts.length; later++) starts[later] += growth;
  }

  isConsistent(): boolean {
    return this.free >= 0 && this.bytes.subarray(this.end).every((byte) => byte === 0);
  }
}

export class BitTable<Name extends string = string> {
  readonly columns: Record<Name, BitColumn>;
  readonly rowBytes: number;
  readonly #pool: BitPool;
  readonly #index: number;

  constructor(pool: BitPool, index: number, shape: RowShape<Name>) {
    this.columns = shape.columns;
    this.rowBytes = shape.bytes;
    this.#pool = pool;
    this.#index = index;
  }

  get count(): number {
    return this.#pool.counts[this.#index];
  }

  /** Where a row starts in the pool, until a table before this one changes size. */
  at(row: number): number {
    return this.#pool.starts[this.#index] + row * this.rowBytes;
  }

  get(row: number, { offset, shift, max }: BitColumn): number {
    return (this.#pool.view.getInt32(this.at(row) + offset, true) >> shift) & max;
  }

  /** `value` is whole, and from 0 to the column's `max`. */
  set(row: number, { offset, shift, max }: BitColumn, value: number): void {
    const { view } = this.#pool;
    const at = this.at(row) + offset;
    view.setInt32(at, (view.getInt32(at, true) & ~(max << shift)) | (value << shift), true);
  }

  /** In a table sorted by this column, the first row whose value is at least this one. */
  search(column: BitColumn, value: number): number {
    let low = 0;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.get(middle, column) < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** In a table sorted by this column, the first row with this value, or -1. */
  find(column: BitColumn, value: number): number {
    const row = this.search(column, value);
    return row < this.count && this.get(row, column) === value ? row : -1;
  }

  /** Adds rows of zeros before `row`. The pool must have the room. */
  insert(row: number, count = 1): void {
    this.#pool.resize(this.#index, this.at(row), count * this.rowBytes);
    this.#pool.counts[this.#index] += count;
  }

  remove(row: number, count = 1): void {
    this.insert(row, -count);
  }

  /** Copies rows over others, which they may overlap. */
  copy(to: number, from: number, count: number): void {
    if (to !== from) this.#pool.bytes.copyWithin(this.at(to), this.at(from), this.at(from + count));
  }
}
