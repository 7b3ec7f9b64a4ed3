import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FileRow } from "../../../../src/formats/rows.js";
import { Random } from "../../../../src/structures/random.js";
import { failToAccess } from "../../system/failures.js";

// Rows are sorted by a random key each. Those that do not fit in memory are dealt to piles on disk
// by their keys, so the order is the same either way.

const HELD_BYTES_MAX = 24 * 1024 * 1024;
const BYTES_PER_ROW = 128;
const PILES = 256;

export interface OrderOptions {
  shuffle?: boolean;
  shuffleSeed?: number;
}

interface KeyedRow extends FileRow {
  key: number;
}

function byKey(a: KeyedRow, b: KeyedRow): number {
  return a.key - b.key || a.line - b.line;
}

/** One nameless file, which the system frees however the process ends. */
class Piles {
  private readonly descriptor: number;
  private readonly pieces = Array.from({ length: PILES }, (): [number, number][] => []);
  private sizeBytes = 0;

  constructor() {
    const path = join(tmpdir(), `kilolearn-${process.pid}-${Date.now()}`);
    this.descriptor = fs.openSync(path, "wx+", 0o600);
    fs.rmSync(path);
  }

  deal(rows: KeyedRow[]): void {
    const dealt = this.pieces.map((): KeyedRow[] => []);
    for (const row of rows) dealt[Math.floor(row.key * PILES)].push(row);
    for (const [pile, some] of dealt.entries()) {
      const bytes = Buffer.from(JSON.stringify(some));
      fs.writeFileSync(this.descriptor, bytes);
      this.pieces[pile].push([this.sizeBytes, bytes.length]);
      this.sizeBytes += bytes.length;
    }
  }

  take(pile: number): KeyedRow[] {
    return this.pieces[pile].flatMap(([position, length]) => {
      const bytes = Buffer.allocUnsafe(length);
      fs.readSync(this.descriptor, bytes, 0, length, position);
      return JSON.parse(bytes.toString());
    });
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }
}

export async function* shuffled(
  rows: AsyncIterable<FileRow[]>,
  seed: number,
  heldBytesMax = HELD_BYTES_MAX,
): AsyncGenerator<FileRow[]> {
  const random = new Random(seed);
  let piles: Piles | undefined;
  let held: KeyedRow[] = [];
  let heldBytes = 0;
  try {
    for await (const some of rows) {
      for (const { text, line } of some) {
        held.push({ text, line, key: random.uniform() });
        heldBytes += text.length + BYTES_PER_ROW;
      }
      if (heldBytes < heldBytesMax) continue;
      piles ??= new Piles();
      piles.deal(held);
      [held, heldBytes] = [[], 0];
    }
    if (!piles) return yield held.sort(byKey);
    piles.deal(held.splice(0));
    for (let pile = 0; pile < PILES; pile++) yield piles.take(pile).sort(byKey);
  } catch (error) {
    failToAccess(`shuffle in ${tmpdir()}`, error);
  } finally {
    piles?.close();
  }
}

export function inChosenOrder(
  rows: AsyncGenerator<FileRow[]>,
  options: OrderOptions,
): AsyncGenerator<FileRow[]> {
  return options.shuffle ? shuffled(rows, options.shuffleSeed ?? 1) : rows;
}
