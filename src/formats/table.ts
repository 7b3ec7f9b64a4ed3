import { fail, show } from "../errors.js";
import { ExampleBuilder } from "../features/builder.js";
import { categoryOf, isMissing } from "../features/cells.js";
import { type DateKind, isDateKind, momentOf } from "../features/dates.js";
import type { Example } from "../features/example.js";
import { CATEGORY, hashText, NESTED, ROOT, scopeOf, WORD } from "../features/ids.js";
import { eachWord, spell } from "../features/text.js";
import type { ColumnPlan } from "./columns.js";
import { cellsOf, type Dialect, numberIn } from "./dialect.js";
import type { RowReader } from "./rows.js";

/**
 * Gives a row of CSV or TSV the features that the encoder gives the same record.
 * runtime/kernels/table.ts reads the usual rows faster.
 */
export class TableReader implements RowReader {
  label: unknown;
  weight = 1;
  protected readonly dialect: Dialect;
  protected readonly plan: ColumnPlan;
  /** For each column, the id of its number or the scope of its tokens. */
  protected readonly hashes: number[];
  protected readonly builder = new ExampleBuilder();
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
    this.takeLabel(cells[label], cells[weight]);
    return builder.finish(true);
  }

  labelOf(text: string): unknown {
    this.takeLabel(this.cellsOf(text)?.[this.plan.label]);
    return this.label;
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

  protected cellsOf(text: string): string[] | undefined {
    return cellsOf(this.dialect, text);
  }

  protected mustStayEmpty(index: number): boolean {
    const { kinds, label, weight } = this.plan;
    const isUnused = kinds[index] === "ignore" && index !== label && index !== weight;
    return isUnused && this.dialect.columns[index].spare === "empty";
  }

  protected takeLabel(label = "", weight = ""): void {
    if (isMissing(label) && !this.plan.namedClasses?.has(label)) this.label = undefined;
    else this.label = this.isLabelNumber ? this.numberOf(label, this.plan.label) : label;
    this.weight = isMissing(weight) ? 1 : this.numberOf(weight, this.plan.weight);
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
    const inner = scopeOf(hashText(ROOT, name), NESTED);
    for (const [part, value] of Object.entries(moment ?? {})) {
      visit(hashText(scopeOf(hashText(inner, part), CATEGORY), value), part, value);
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
