import { fail, show } from "../errors.js";
import { requireConsistent } from "../memory/snapshot.js";
import { decodeJson, encodeText } from "../structures/utf8.js";
import { DATE_KINDS } from "./dates.js";

export const FIELD_KINDS = ["number", "category", "text", "ignore", ...DATE_KINDS] as const;
export type FieldKind = (typeof FIELD_KINDS)[number];

/** A model lists its fields under these first kinds, and under the others only if it has any. */
const KINDS_ALWAYS_LISTED = 4;

/** How a model reads records. It is saved with the model, so it counts in the budget. */
export interface FieldOptions {
  /** Overrides what the type of a field's value would say, by its name or its dotted path. "*" is all
   * other top-level fields. */
  fields?: Record<string, FieldKind>;
  /** Any JSON that a file reader needs to read more of the same, such as the label's column. */
  source?: unknown;
}

export interface Fields {
  kinds: Map<string, FieldKind>;
  source: unknown;
  /** Whether a personal part was given these kinds. Format 1 may hold a copy of its base's. */
  overridesBase: boolean;
}

function kindsOf(fields: unknown): Map<string, FieldKind> | undefined {
  if (typeof fields !== "object" || fields === null || Array.isArray(fields)) return undefined;
  const entries = Object.entries(fields);
  return entries.every(([, kind]) => FIELD_KINDS.includes(kind)) ? new Map(entries) : undefined;
}

/** The bytes of a model's `fields` part: none when there is nothing to say. */
export function encodeFields({ fields, source }: FieldOptions, hasBase = false): number[] {
  const kinds = kindsOf(fields === undefined ? {} : fields);
  if (!kinds) {
    fail("INVALID_OPTION", `fields is ${show(fields)}: map names to ${FIELD_KINDS.join(", ")}`);
  }
  const overridesBase = hasBase && fields !== undefined;
  if (kinds.size === 0 && source === undefined && !overridesBase) return [];
  const names = [...kinds.keys()].sort();
  const namesByKind = FIELD_KINDS.map((kind) => names.filter((name) => kinds.get(name) === kind));
  while (
    namesByKind.length > KINDS_ALWAYS_LISTED &&
    namesByKind[namesByKind.length - 1].length === 0
  ) {
    namesByKind.pop();
  }
  return encodeText(JSON.stringify([namesByKind, source, ...(overridesBase ? [true] : [])]));
}

/** Whether the bytes are what `encodeFields` writes. */
export function areFieldsConsistent(bytes: Uint8Array): boolean {
  const stored = decodeJson(bytes);
  const areNames = (names: unknown): boolean =>
    Array.isArray(names) && names.every((name) => typeof name === "string");
  return (
    Array.isArray(stored) &&
    Array.isArray(stored[0]) &&
    stored[0].length >= KINDS_ALWAYS_LISTED &&
    stored[0].length <= FIELD_KINDS.length &&
    stored[0].every(areNames)
  );
}

export function decodeFields(bytes: Uint8Array): Fields {
  const [namesByKind, source, overrides] = decodeJson(bytes) as [string[][], unknown, unknown];
  const kinds = new Map<string, FieldKind>();
  namesByKind.forEach((names, index) => {
    for (const name of names) kinds.set(name, FIELD_KINDS[index]);
  });
  return { kinds, source: source ?? undefined, overridesBase: overrides === true };
}

/** Drops the kinds that a personal part copied from its base, so that it follows the next base. */
export function dropCopiedKinds(bytes: Uint8Array): void {
  const { source, overridesBase } = decodeFields(bytes);
  if (overridesBase) return;
  const kept = encodeFields({ source: source ?? null });
  requireConsistent(kept.length <= bytes.length, "fields");
  bytes.fill(0).set(kept);
}
