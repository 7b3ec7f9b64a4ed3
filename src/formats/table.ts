import { fail, show } from "../errors.js";
import { ExampleBuilder } from "../features/builder.js";
import { categoryOf, isMissing } from "../features/cells.js";
import { type DateKind, isDateKind, momentOf } from "../features/dates.js";
import type { Example } from "../features/example.js";
import { CATEGORY, hashText, NESTED, ROOT, scopeOf, WORD } from "../features/ids.js";
import { eachWord, spell } from "../features/text.js";
import type { ColumnPlan } from "./columns.js";
import { cellsOf, type Dialect, numberIn } from "./dialect.js";
import type { CellReader, RowReader } from "./rows.js";

/** The id of a category such as `sent.weekday=Mon`. */
export function datePartId(column: string, part: string, value: string): number {
  const inner = scopeOf(hashText(ROOT, column), NESTED);
  return hashText(scopeOf(hashText(inner, part), CATEGORY), value);
}

/**
 * Gives a row of CSV or TSV the features that the encoder gives the same record.
 * runtime/kernels/lines/table.ts reads the usual rows faster.
 */
export class TableReader implements RowReader, CellReader {
  label: unknown;
  weight = 1;
  readonly dialect: Dialect;
  readonly plan: ColumnPlan;
  /** For each column, the id of its number or the scope of its tokens. */
  readonly hashes: number[];
  private readonly builder = new ExampleBuilder();
  private readonly isLabelNumber: boolean;
  private readonly addWord = (id: number): void => this.builder.add(id, 1);

  constructor(dialect: Dialect, plan: ColumnPlan, isLabelNumber: boolean) {
    this.dialect = dialect;
    this.plan = plan;
    this.isLabelNumber = isLabelNumber;
    this.hashes = plan.names.map((name, index) => {
      const [id, kind] = [hashText(ROOT, name), plan.kinds[index]];
      return kind === "number" ? id : scopeOf(id, kind === "text" ? WORD : CATEGORY);
    });
  }

  read(text: string): Example | undefined {
    const cells = this.cellsOf(text);
    if (!cells) return undefined;
    const { builder, hashes } = this;
    const { names, kinds, label, weight } = this.plan;
    builder.clear();
    for (let i = 0; i < kinds.length && i < cells.length; i++) {
      const cell = cells[i];
      if (isMissing(cell)) continue;
      if (kinds[i] === "number") builder.add(hashes[i], this.numberOf(cell, i), names[i]);
      else if (kinds[i] === "category") builder.add(hashText(hashes[i], categoryOf(cell)), 1);
      else if (kinds[i] === "text") eachWord(cell, hashes[i], this.addWord);
      else if (isDateKind(kinds[i])) this.eachDateFeature(cell, i, this.addWord);
      else if (this.mustStayEmpty(i)) {
        fail(
          "MALFORMED_INPUT",
          `the unnamed column ${i + 1} was empty until ${show(cell)}: give it to --text, --category, --number or --ignore`,
        );
      }
    }
    this.label = this.labelIn(cells[label]);
    this.weight = this.weightIn(cells[weight]);
    return builder.finish(true);
  }

  labelOf(text: string): unknown {
    return this.labelIn(this.cellsOf(text)?.[this.plan.label]);
  }

  labelIn(cell = ""): unknown {
    if (isMissing(cell) && !this.plan.namedClasses?.has(cell)) return undefined;
    return this.isLabelNumber ? this.numberOf(cell, this.plan.label) : cell;
  }

  weightIn(cell = ""): number {
    return isMissing(cell) ? 1 : this.numberOf(cell, this.plan.weight);
  }

  takeQuantities(): Uint32Array {
    const numbers = this.hashes.filter((_, index) => this.plan.kinds[index] === "number");
    return Uint32Array.from(new Set(numbers)).sort();
  }

  namesOf(text: string): Map<number, string> {
    const { names, kinds } = this.plan;
    const found = new Map<number, string>();
    for (const [i, cell] of (this.cellsOf(text) ?? []).entries()) {
      const hash = this.hashes[i];
      if (kinds[i] === "number") found.set(hash >>> 0, names[i]);
      else if (kinds[i] === "category") {
        found.set(hashText(hash, categoryOf(cell)) >>> 0, `${names[i]}=${categoryOf(cell)}`);
      } else if (kinds[i] === "text") {
        eachWord(cell, hash, (id, start, end) => {
          found.set(id >>> 0, `${names[i]}:${spell(cell, start, end)}`);
        });
      } else if (isDateKind(kinds[i])) {
        this.eachDateFeature(cell, i, (id, part, value) => {
          found.set(id >>> 0, `${names[i]}${part && "."}${part}=${value}`);
        });
      }
    }
    return found;
  }

  mustStayEmpty(index: number): boolean {
    const { kinds, label, weight } = this.plan;
    const isUnused = kinds[index] === "ignore" && index !== label && index !== weight;
    return isUnused && this.dialect.columns[index].spare === "empty";
  }

  protected cellsOf(text: string): string[] | undefined {
    return cellsOf(this.dialect, text);
  }

  /** A cell that is no date is a category of the column, and its `part` is "". */
  private eachDateFeature(
    cell: string,
    index: number,
    visit: (id: number, part: string, value: string) => void,
  ): void {
    const name = this.plan.names[index];
    const moment = momentOf(cell, this.plan.kinds[index] as DateKind, name);
    if (!moment) visit(hashText(this.hashes[index], categoryOf(cell)), "", categoryOf(cell));
    for (const [part, value] of Object.entries(moment ?? {})) {
      visit(datePartId(name, part, value), part, value);
    }
  }

  private numberOf(cell: string, index: number): number {
    const value = numberIn(this.dialect, cell);
    if (!Number.isNaN(value)) return value;
    const name = show(this.plan.names[index]);
    const isFree = this.plan.kinds[index] === "number" && !this.plan.isSaved;
    const other = isFree ? `, --category ${name}` : "";
    return fail(
      "MALFORMED_INPUT",
      `column ${name} has ${show(cell)}: give a number${other} or --skip-bad-rows`,
    );
  }
}
