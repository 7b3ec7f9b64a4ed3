import { fail, show } from "../errors.js";
import { isMissing } from "../features/cells.js";
import { Encoder } from "../features/encode.js";
import type { Example } from "../features/example.js";
import type { FieldKind } from "../features/fields.js";
import { QuantitySet } from "../features/quantity-set.js";
import type { Column, ColumnPlan } from "./columns.js";
import { decimalAt } from "./numbers.js";
import { attempt, type FileRow, type RowReader } from "./rows.js";

type JsonRecord = Record<string, unknown>;

/** Python writes a missing number as a bare NaN. */
function withoutNaN(text: string): string {
  if (!text.includes("NaN")) return text;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|NaN/g, (token) =>
    token === "NaN" ? "null" : token,
  );
}

export function parseRecord(text: string): JsonRecord {
  let record: unknown;
  try {
    record = JSON.parse(withoutNaN(text.trim()));
  } catch (error) {
    const cause = (error as Error).message.slice(0, 100);
    fail("MALFORMED_INPUT", `the line is not JSON (${cause}): give one whole object a line`);
  }
  if (typeof record !== "object" || record === null || Array.isArray(record)) {
    fail("MALFORMED_INPUT", `the line holds ${show(record)}: give one object a line`);
  }
  return record as JsonRecord;
}

function presentIn(record: JsonRecord, key: string | undefined): unknown {
  const value = key !== undefined && Object.hasOwn(record, key) ? record[key] : undefined;
  if (typeof value !== "string") return value ?? undefined;
  return isMissing(value.trim()) ? undefined : value.trim();
}

/** The top-level keys of a sample, in the order in which they first appear. */
export function columnsOfRecords(sample: FileRow[]): Column[] {
  const columns = new Map<string, Column>();
  for (const row of sample) {
    const record = attempt(() => parseRecord(row.text)) ?? {};
    for (const name of Object.keys(record)) {
      if (!columns.has(name)) columns.set(name, { name, values: [] });
      const value = presentIn(record, name);
      if (value !== undefined) columns.get(name)?.values.push(value);
    }
  }
  return [...columns.values()];
}

/** One object a line, encoded as the library encodes it. */
export class JsonLinesReader implements RowReader {
  label: unknown;
  weight = 1;
  private readonly encoder = new Encoder();
  private readonly quantities = new QuantitySet();
  private readonly kinds: Map<string, FieldKind>;
  private readonly labelName: string | undefined;
  private readonly weightName: string | undefined;

  constructor(plan: ColumnPlan, fields: Record<string, FieldKind>) {
    this.kinds = new Map(Object.entries(fields));
    this.labelName = plan.names[plan.label];
    this.weightName = plan.names[plan.weight];
  }

  read(text: string): Example {
    const record = parseRecord(text);
    this.label = presentIn(record, this.labelName);
    const weight = String(presentIn(record, this.weightName) ?? 1);
    this.weight = decimalAt(weight, 0, weight.length);
    const example = this.encoder.encode(record, this.kinds, true);
    this.quantities.add(example);
    return example;
  }

  takeQuantities(): Uint32Array {
    return this.quantities.take();
  }

  labelOf(text: string): unknown {
    return presentIn(parseRecord(text), this.labelName);
  }

  namesOf(text: string): Map<number, string> {
    const names = new Map<number, string>();
    this.encoder.encode(parseRecord(text), this.kinds);
    this.encoder.origins.tellNames({
      wants: () => true,
      hear: (id, name) => names.set(id, name),
    });
    return names;
  }
}
