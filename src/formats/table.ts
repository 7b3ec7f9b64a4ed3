import { fail, show } from "../errors.js";
import type { ExampleBuilder } from "../features/builder.js";
import { categoryOf, isMissing, SPECIAL_LENGTH_MAX } from "../features/cells.js";
import { CATEGORY, hashRun, hashText, ROOT, scopeOf, WORD } from "../features/ids.js";
import { eachWord, spell } from "../features/text.js";
import type { ColumnPlan } from "./columns.js";
import { Cells } from "./delimited.js";
import { isHeaderAgain, type Layout, numberIn, requireWidth } from "./layout.js";
import { COMMA, POINT, shortDecimal } from "./numbers.js";
import type { RowReader } from "./rows.js";

/** A column with the id of its number, or the scope of its tokens. */
interface Field {
  index: number;
  name: string;
  hash: number;
}

/** Gives a row of CSV or TSV the features that the encoder gives the same record. */
export class TableReader implements RowReader {
  label: unknown;
  weight = 1;
  private readonly layout: Layout;
  private readonly plan: ColumnPlan;
  private readonly isLabelNumber: boolean;
  private readonly cells: Cells;
  private readonly mark: number;
  private readonly numbers: Field[];
  private readonly categories: Field[];
  private readonly texts: Field[];
  private readonly emptyColumns: number[];

  constructor(layout: Layout, plan: ColumnPlan, isLabelNumber: boolean) {
    this.layout = layout;
    this.plan = plan;
    this.isLabelNumber = isLabelNumber;
    this.cells = new Cells(layout.delimiter);
    const isPoint = layout.decimal === "point" || layout.delimiter !== ";";
    this.mark = layout.decimal === "comma" ? COMMA : isPoint ? POINT : -1;
    const fieldsOf = (kind: string, hashOf: (id: number) => number): Field[] =>
      plan.names
        .map((name, index) => ({ index, name, hash: hashOf(hashText(ROOT, name)) }))
        .filter(({ index }) => plan.kinds[index] === kind);
    // In the order of their ids, so that an example needs little sorting.
    this.numbers = fieldsOf("number", (id) => id).sort((a, b) => (a.hash >>> 0) - (b.hash >>> 0));
    this.categories = fieldsOf("category", (id) => scopeOf(id, CATEGORY));
    this.texts = fieldsOf("text", (id) => scopeOf(id, WORD));
    this.emptyColumns = [...plan.names.keys()].filter(
      (index) => layout.columns[index].spare === "empty" && plan.kinds[index] === "ignore",
    );
  }

  read(text: string, into: ExampleBuilder): boolean {
    if (!this.split(text)) return false;
    for (const index of this.emptyColumns) this.requireEmpty(index);
    for (const { index, name, hash } of this.numbers) {
      const value = this.numberAt(index, "--category");
      if (value) into.add(hash, value, name);
    }
    for (const field of this.categories) {
      const id = this.categoryId(field);
      if (id !== undefined) into.add(id, 1);
    }
    for (const { index, hash } of this.texts) {
      eachWord(this.presentAt(index) ?? "", hash, (id) => into.add(id, 1));
    }
    this.label = this.labelOfCells();
    if (this.plan.weight >= 0) this.weight = this.numberAt(this.plan.weight) ?? 1;
    return true;
  }

  labelOf(text: string): unknown {
    return this.split(text) ? this.labelOfCells() : undefined;
  }

  nameOf(text: string, wanted: number): string | undefined {
    const id = wanted | 0;
    const number = this.numbers.find(({ hash }) => hash === id);
    if (number) return number.name;
    this.cells.split(text);
    const category = this.categories.find((field) => this.categoryId(field) === id);
    if (category) return `${category.name}=${categoryOf(this.cells.at(category.index))}`;
    let found: string | undefined;
    for (const { index, name, hash } of this.texts) {
      const cell = this.cells.at(index);
      eachWord(cell, hash, (word, start, end) => {
        if (word === id) found = `${name}:${spell(cell, start, end)}`;
      });
    }
    return found;
  }

  private split(text: string): boolean {
    requireWidth(this.layout, this.cells.split(text));
    return !isHeaderAgain(this.layout, this.cells);
  }

  private presentAt(index: number): string | undefined {
    const cell = this.cells.at(index);
    return isMissing(cell) ? undefined : cell;
  }

  private labelOfCells(): unknown {
    const index = this.plan.label;
    if (index < 0) return undefined;
    return this.isLabelNumber ? this.numberAt(index) : this.presentAt(index);
  }

  private categoryId({ index, hash }: Field): number | undefined {
    const { text, starts, ends, count } = this.cells;
    if (index < count && ends[index] - starts[index] > SPECIAL_LENGTH_MAX) {
      return hashRun(hash, text, starts[index], ends[index]);
    }
    const cell = this.presentAt(index);
    return cell === undefined ? undefined : hashText(hash, categoryOf(cell));
  }

  private numberAt(index: number, otherFlag?: string): number | undefined {
    const { text, starts, ends, count } = this.cells;
    if (index >= count) return undefined;
    const short = shortDecimal(text, starts[index], ends[index], this.mark);
    if (!Number.isNaN(short)) return short;
    const cell = this.presentAt(index);
    const value = cell === undefined ? undefined : numberIn(this.layout, cell);
    if (!Number.isNaN(value)) return value;
    const name = show(this.plan.names[index]);
    const other = otherFlag ? `, ${otherFlag} ${name}` : "";
    return fail(
      "MALFORMED_INPUT",
      `column ${name} has ${show(cell)}: give a number${other} or --skip-bad-rows`,
    );
  }

  private requireEmpty(index: number): void {
    if (this.presentAt(index) === undefined) return;
    fail(
      "MALFORMED_INPUT",
      `the unnamed column ${index + 1} was empty until ${show(this.cells.at(index))}: give it to --text, --category, --number or --ignore`,
    );
  }
}
