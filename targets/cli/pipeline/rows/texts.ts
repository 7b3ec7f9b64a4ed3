import { copyInto } from "../text/buffers.js";

/** The texts of a batch's rows. Few are ever wanted, so those that came as bytes stay bytes. */
export class RowTexts {
  private bytes = Buffer.alloc(0);
  private filled = 0;
  /** For each row its text, or where that starts in `bytes`. */
  private readonly starts: (string | number)[] = [];
  private readonly lengths: number[] = [];

  clear(): void {
    this.filled = 0;
  }

  set(row: number, text: string): void {
    this.starts[row] = text;
    this.lengths[row] = text.length;
  }

  /** For a row in ASCII, at `offset` in the bytes that `keep` is given next. */
  place(row: number, offset: number, length: number): void {
    this.starts[row] = this.filled + offset;
    this.lengths[row] = length;
  }

  keep(lines: Uint8Array): void {
    const end = this.filled + lines.length;
    if (end > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * end);
    copyInto(this.bytes, lines, this.filled);
    this.filled = end;
  }

  get(row: number): string {
    const start = this.starts[row];
    if (typeof start === "string") return start;
    return this.bytes.toString("latin1", start, start + this.lengths[row]);
  }
}
