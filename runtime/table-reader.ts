import { MISSING } from "../src/features/cells.js";
import { isDateKind } from "../src/features/dates.js";
import type { Example } from "../src/features/example.js";
import type { ColumnPlan } from "../src/formats/columns.js";
import type { Dialect } from "../src/formats/dialect.js";
import { TableReader } from "../src/formats/table.js";
import { compile } from "./generated/table.js";
import {
  COLUMN_BYTES,
  COLUMNS,
  IDS,
  MISSING_CELLS,
  RANGES,
  ROLES,
  SORTED_MAX,
  TEXT,
  TEXT_BYTES,
  VALUES,
} from "./specs/table.js";
import { PAGE_BYTES } from "./wasm.js";

/** The kernel relies on these being no part of a word or a number. */
const DELIMITERS = ",;\t|";
const NO_MARK = -1;

interface Exports {
  writeTables(): void;
  read(length: number, columns: number, delimiter: number, mark: number): number;
}

/** A point is in doubt between semicolons until the file has shown its mark. */
function markOf({ decimal, delimiter }: Dialect): number {
  if (decimal === undefined && delimiter === ";") return NO_MARK;
  return (decimal === "comma" ? "," : ".").charCodeAt(0);
}

/** Reads with the kernel the rows that it takes, and the others as its parent does. */
class KernelTableReader extends TableReader {
  private readonly readRow: Exports["read"];
  private readonly encoder = new TextEncoder();
  private readonly text: Uint8Array;
  private readonly ranges: Uint32Array;
  private readonly example: Example;
  private readonly delimiter = this.dialect.delimiter.charCodeAt(0);
  private readonly mark = markOf(this.dialect);

  constructor(dialect: Dialect, plan: ColumnPlan, isLabelNumber: boolean) {
    super(dialect, plan, isLabelNumber);
    const memory = new WebAssembly.Memory({ initial: 1 });
    const kernel = new WebAssembly.Instance(compile(), { env: { memory } })
      .exports as unknown as Exports;
    memory.grow(Math.floor((COLUMNS + COLUMN_BYTES * plan.names.length) / PAGE_BYTES));
    const { buffer } = memory;
    kernel.writeTables();
    this.readRow = kernel.read;
    this.text = new Uint8Array(buffer, TEXT, TEXT_BYTES);
    this.ranges = new Uint32Array(buffer, RANGES, 4);
    const ids = new Uint32Array(buffer, IDS, TEXT_BYTES);
    const values = new Float32Array(buffer, VALUES, TEXT_BYTES);
    this.example = { ids, values, start: 0, end: 0 };
    for (const [i, cell] of MISSING.filter(Boolean).entries()) {
      this.encoder.encodeInto(cell, new Uint8Array(buffer, MISSING_CELLS + 4 * i, 4));
    }
    new Int32Array(buffer, COLUMNS).set(plan.names.flatMap((_, i) => this.describe(i)));
  }

  override read(text: string): Example | undefined {
    const { example, builder } = this;
    example.end = this.tryKernel(text);
    if (example.end < 0) return super.read(text);
    if (example.end <= SORTED_MAX) return example;
    builder.clear();
    for (let i = 0; i < example.end; i++) builder.add(example.ids[i], example.values[i]);
    return builder.finish(true);
  }

  override labelOf(text: string): unknown {
    return this.tryKernel(text) < 0 ? super.labelOf(text) : this.label;
  }

  private tryKernel(text: string): number {
    const { read, written } = this.encoder.encodeInto(text, this.text);
    if (read !== text.length || written !== read) return -1;
    const count = this.readRow(written, this.hashes.length, this.delimiter, this.mark);
    const { ranges } = this;
    if (count >= 0)
      this.takeLabel(text.slice(ranges[0], ranges[1]), text.slice(ranges[2], ranges[3]));
    return count;
  }

  private describe(index: number): number[] {
    const { label, weight, kinds } = this.plan;
    // The kernel declines a row with anything in an "empty" column, and so leaves dates to its parent.
    const isDeclined = this.mustStayEmpty(index) || isDateKind(kinds[index]);
    const use = isDeclined ? "empty" : (kinds[index] ?? "ignore");
    const role = index === label ? "label" : index === weight ? "weight" : use;
    const name = this.dialect.header?.[index];
    const outline = name === undefined ? -1 : (name.length << 8) | name.charCodeAt(0);
    return [ROLES.indexOf(role), this.hashes[index], outline];
  }
}

/** Falls back to plain JavaScript where WASM or its SIMD is missing. */
export function fastTableReader(...parts: ConstructorParameters<typeof TableReader>): TableReader {
  try {
    if (DELIMITERS.includes(parts[0].delimiter)) return new KernelTableReader(...parts);
  } catch (_noWasmHere) {}
  return new TableReader(...parts);
}
