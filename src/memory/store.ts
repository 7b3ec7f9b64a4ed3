import { fail } from "../errors.js";
import { wordsOf } from "./checksum.js";
import {
  arrange,
  type Blueprint,
  BUDGET_BYTES_MAX,
  changedSettings,
  HEADER_BYTES,
  type Layout,
  MULTICLASS,
  type View,
} from "./layout.js";

/** "KILO" as a little-endian word. */
export const MAGIC = 0x4f4c494b;
export const FORMAT_VERSION = 1;

/** A model's one buffer, with a view on each of its parts. */
export interface Store extends Blueprint {
  bytes: Uint8Array;
  parts: Record<string, View>;
  /** One cell: how many examples were learned before the present one. */
  examples: Float64Array;
  outputs: number;
}

/** The layout of a blueprint, or a refusal that names the smallest budget that would do. */
export function fitLayout(blueprint: Blueprint): Layout {
  const layout = arrange(blueprint);
  if (layout.totalBytes > BUDGET_BYTES_MAX) {
    fail("LIMIT_EXCEEDED", `this ${blueprint.method.name} model needs more than the limit of 1GiB`);
  }
  if (!blueprint.method.unbounded && layout.totalBytes > blueprint.budgetBytes) {
    fail(
      "BUDGET_TOO_SMALL",
      `a budget of ${blueprint.budgetBytes} bytes is too small for this ${blueprint.method.name} model: give at least ${layout.totalBytes} bytes`,
    );
  }
  return layout;
}

export function attach(blueprint: Blueprint, layout: Layout, bytes: Uint8Array): Store {
  const buffer = bytes.buffer as ArrayBuffer;
  const parts: Record<string, View> = {};
  layout.parts.forEach((placed) => {
    parts[placed.name] = new placed.type(buffer, bytes.byteOffset + placed.offset, placed.length);
  });
  return {
    method: blueprint.method,
    task: blueprint.task,
    budgetBytes: blueprint.budgetBytes,
    seed: blueprint.seed,
    settings: blueprint.settings,
    bytes,
    parts,
    examples: new Float64Array(buffer, bytes.byteOffset + HEADER_BYTES - 8, 1),
    outputs: blueprint.task === MULTICLASS ? blueprint.settings.classesMax : 1,
  };
}

/** Writes the fields of header.ts as words, so that a program that never loads needs no schema. */
function startHeader(
  bytes: Uint8Array,
  { method, task, budgetBytes, seed }: Blueprint,
  optionMask: number,
): void {
  const kind = FORMAT_VERSION + (method.code << 16) + (task << 24);
  wordsOf(bytes).set([MAGIC, kind, 0, bytes.length, budgetBytes, seed, optionMask]);
}

/** A new model's buffer: its header and options, and zeros everywhere else. */
export function allocate(blueprint: Blueprint): Store {
  const layout = fitLayout(blueprint);
  const store = attach(blueprint, layout, new Uint8Array(layout.totalBytes));
  const changed = changedSettings(blueprint);
  startHeader(store.bytes, blueprint, changed.mask);
  if (changed.mask) store.parts.options.set(changed.values);
  return store;
}
