import { fail, show } from "../errors.js";
import { decodeJson, encodeText } from "../structures/utf8.js";

const FIELD_KINDS = ["number", "category", "text", "ignore"] as const;
export type FieldKind = (typeof FIELD_KINDS)[number];

/** How a model reads records. It is saved with the model, so it counts in the budget. */
export interface FieldOptions {
  /** Overrides what the type of a top-level field's value would say. "*" is all the others. */
  fields?: Record<string, FieldKind>;
  /** Any JSON that a file reader needs to read more of the same, such as the label's column. */
  source?: unknown;
}

export interface Fields {
  kinds: Map<string, FieldKind>;
  source: unknown;
}

function kindsOf(fields: unknown): Map<string, FieldKind> | undefined {
  if (typeof fields !== "object" || fields === null || Array.isArray(fields)) return undefined;
  const entries = Object.entries(fields);
  return entries.every(([, kind]) => FIELD_KINDS.includes(kind)) ? new Map(entries) : undefined;
}

/** The bytes of a model's `fields` part: none when there is nothing to say. */
export function encodeFields({ fields = {}, source }: FieldOptions): number[] {
  const kinds = kindsOf(fields);
  if (!kinds) {
    fail("INVALID_OPTION", `fields is ${show(fields)}: map names to ${FIELD_KINDS.join(", ")}`);
  }
  if (kinds.size === 0 && source === undefined) return [];
  const names = [...kinds.keys()].sort();
  const namesByKind = FIELD_KINDS.map((kind) => names.filter((name) => kinds.get(name) === kind));
  return encodeText(JSON.stringify([namesByKind, source]));
}

/** `undefined` if the bytes are not what `encodeFields` writes. */
export function decodeFields(bytes: Uint8Array): Fields | undefined {
  const stored = decodeJson(bytes);
  if (!Array.isArray(stored) || !Array.isArray(stored[0])) return undefined;
  const kinds = new Map<string, FieldKind>();
  for (const [index, kind] of FIELD_KINDS.entries()) {
    const names: unknown = stored[0][index];
    if (!Array.isArray(names) || names.some((name) => typeof name !== "string")) return undefined;
    for (const name of names) kinds.set(name, kind);
  }
  return { kinds, source: stored[1] ?? undefined };
}
