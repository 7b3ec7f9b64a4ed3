import { fail, show } from "../errors.js";
import { isMissing } from "../features/cells.js";
import { Encoder, NESTING_MAX } from "../features/encode.js";
import type { Example } from "../features/example.js";
import type { FieldKind } from "../features/fields.js";
import { isRecord } from "../features/input.js";
import { QuantitySet } from "../features/quantity-set.js";
import type { ColumnPlan } from "./columns.js";
import type { Column } from "./inference.js";
import { decimalAt, LONG_ID_DIGITS, LONG_WHOLE_NUMBER } from "./numbers.js";
import { attempt, type RowReader } from "./rows.js";

type JsonRecord = Record<string, unknown>;

/** An object that maps words to counts has keys without end. */
const NESTED_COLUMNS_MAX = 1000;
const NEW_KEYS_TOLD_MAX = 5;
const LONG_NUMBER = new RegExp(`[:,[]\\s*-?\\d{${LONG_ID_DIGITS}}`);
const STRING_OR_WORD = /"[^"\\]*(?:\\.[^"\\]*)*"?|[\w.+-]+/g;

/** Python writes a missing number as a bare NaN. A long id keeps its digits only as a string. */
function mended(text: string, keepsDigits: boolean): string {
  if (!text.includes("NaN") && !(keepsDigits && LONG_NUMBER.test(text))) return text;
  return text.replace(STRING_OR_WORD, (token) => {
    if (token === "NaN") return "null";
    return keepsDigits && LONG_WHOLE_NUMBER.test(token) ? `"${token}"` : token;
  });
}

export function parseRecord(text: string, keepsDigits = false): JsonRecord {
  let record: unknown;
  try {
    record = JSON.parse(mended(text.trim(), keepsDigits));
  } catch (error) {
    const cause = (error as Error).message.slice(0, 100);
    fail("MALFORMED_INPUT", `the line is not JSON (${cause}): give one whole object a line`);
  }
  if (!isRecord(record)) {
    fail("MALFORMED_INPUT", `the line holds ${show(record)}: give one object a line`);
  }
  return record;
}

/** A key that has a dot in it wins over a path. */
function valueAt(record: unknown, path: string): unknown {
  if (!isRecord(record)) return undefined;
  if (Object.hasOwn(record, path)) return record[path];
  for (let dot = path.indexOf("."); dot >= 0; dot = path.indexOf(".", dot + 1)) {
    const key = path.slice(0, dot);
    if (Object.hasOwn(record, key)) return valueAt(record[key], path.slice(dot + 1));
  }
  return undefined;
}

/** `undefined` if it is missing. A string in `named` never is. */
function present(value: unknown, named?: ReadonlySet<string>): unknown {
  if (typeof value !== "string") return value ?? undefined;
  const cell = value.trim();
  return isMissing(cell) && !named?.has(cell) ? undefined : cell;
}

/** Gathers the keys of some lines as columns, those inside others by their dotted paths. */
export class KeySurvey {
  private readonly outer = new Map<string, Column>();
  private readonly nested = new Map<string, Column>();

  /** In the order in which they first appear, the top-level keys before all others. */
  get columns(): Column[] {
    const inner = [...this.nested.values()].filter(({ name }) => !this.outer.has(name));
    return [...this.outer.values(), ...inner];
  }

  /** A column that has `valuesMax` values takes no more. */
  add(text: string, valuesMax = Number.POSITIVE_INFINITY): void {
    const visit = (record: JsonRecord, parent: string | undefined, depth: number): void => {
      for (const key of Object.keys(record)) {
        const column = this.columnOf(parent === undefined ? key : `${parent}.${key}`, parent);
        const value = present(record[key]);
        if (!column || value === undefined) continue;
        if (column.values.length < valuesMax) column.values.push(value);
        if (typeof value === "string" && LONG_WHOLE_NUMBER.test(value)) {
          column.hasLongNumbers ||= !text.includes(`"${value}"`);
        }
        if (typeof value !== "object" || depth === NESTING_MAX) continue;
        for (const inner of [value].flat())
          if (isRecord(inner)) visit(inner, column.name, depth + 1);
      }
    };
    visit(attempt(() => parseRecord(text, true)) ?? {}, undefined, 0);
  }

  private columnOf(name: string, parent: string | undefined): Column | undefined {
    const columns = parent === undefined ? this.outer : this.nested;
    const hasRoom = parent === undefined || columns.size < NESTED_COLUMNS_MAX;
    if (!columns.has(name) && hasRoom) columns.set(name, { name, values: [], parent });
    return columns.get(name);
  }
}

export interface JsonRules {
  fields: Record<string, FieldKind>;
  /** Whether long whole numbers are read as strings. */
  keepsDigits: boolean;
  /** Is told once of each top-level key that holds a string and is not in the plan. */
  onNewKey?(key: string): void;
}

/** One object a line, encoded as the library encodes it. */
export class JsonLinesReader implements RowReader {
  label: unknown;
  weight = 1;
  private readonly encoder = new Encoder();
  private readonly quantities = new QuantitySet();
  private readonly plan: ColumnPlan;
  private readonly rules: JsonRules;
  private readonly kinds: Map<string, FieldKind>;
  private readonly keysSeen: Set<string>;

  constructor(plan: ColumnPlan, rules: JsonRules) {
    this.plan = plan;
    this.rules = rules;
    this.kinds = new Map(Object.entries(rules.fields));
    this.keysSeen = new Set(plan.names);
  }

  read(text: string): Example {
    const record = parseRecord(text, this.rules.keepsDigits);
    this.label = this.labelIn(record);
    const weight = String(present(this.valueIn(record, this.plan.weight)) ?? 1);
    this.weight = decimalAt(weight, 0, weight.length);
    const example = this.encoder.encode(record, this.kinds, true);
    this.quantities.add(example);
    if (this.rules.onNewKey) this.tellNewKeys(record);
    return example;
  }

  takeQuantities(): Uint32Array {
    return this.quantities.take();
  }

  labelOf(text: string): unknown {
    return this.labelIn(parseRecord(text, this.rules.keepsDigits));
  }

  namesOf(text: string): Map<number, string> {
    const names = new Map<number, string>();
    this.encoder.encode(parseRecord(text, this.rules.keepsDigits), this.kinds);
    this.encoder.origins.tellNames({
      wants: () => true,
      hear: (id, name) => names.set(id, name),
    });
    return names;
  }

  private valueIn(record: JsonRecord, column: number): unknown {
    return column < 0 ? undefined : valueAt(record, this.plan.names[column]);
  }

  private labelIn(record: JsonRecord): unknown {
    return present(this.valueIn(record, this.plan.label), this.plan.namedClasses);
  }

  private tellNewKeys(record: JsonRecord): void {
    if (this.keysSeen.size >= this.plan.names.length + NEW_KEYS_TOLD_MAX) return;
    for (const key in record) {
      if (typeof record[key] !== "string" || this.keysSeen.has(key)) continue;
      this.keysSeen.add(key);
      this.rules.onNewKey?.(key);
    }
  }
}
