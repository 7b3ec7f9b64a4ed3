import { RECORD, RECORD_WORDS } from "../../../../runtime/specs/lines.js";
import type { CellReader } from "../../../../src/formats/rows.js";

/** Enough for the spellings of any file's classes. A quantity's are not worth keeping. */
const SPELLINGS_MAX = 8192;

function isSpelled(cell: string, text: Buffer, start: number, end: number): boolean {
  if (cell.length !== end - start) return false;
  for (let i = 0; i < cell.length; i++) if (cell.charCodeAt(i) !== text[start + i]) return false;
  return true;
}

/** Reads the labels and weights that the kernel found. A label that comes again costs no string. */
export class FoundCells {
  private readonly reader: CellReader;
  private readonly byHash = new Map<number, { cell: string; label: unknown }>();

  constructor(reader: CellReader) {
    this.reader = reader;
  }

  labelOf(text: Buffer, records: Int32Array, line: number): unknown {
    const start = records[line * RECORD_WORDS + RECORD.labelStart];
    const end = records[line * RECORD_WORDS + RECORD.labelEnd];
    const hash = records[line * RECORD_WORDS + RECORD.labelHash];
    const known = this.byHash.get(hash);
    if (known && isSpelled(known.cell, text, start, end)) return known.label;
    const cell = text.toString("latin1", start, end);
    const label = this.reader.labelIn(cell);
    if (this.byHash.size < SPELLINGS_MAX) this.byHash.set(hash, { cell, label });
    return label;
  }

  weightOf(text: Buffer, records: Int32Array, line: number): number {
    const start = records[line * RECORD_WORDS + RECORD.weightStart];
    const end = records[line * RECORD_WORDS + RECORD.weightEnd];
    return start === end ? 1 : this.reader.weightIn(text.toString("latin1", start, end));
  }
}
