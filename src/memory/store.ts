import { fail } from "../errors.js";
import { EXAMPLES_OFFSET, MAGIC, writeHeader } from "./header.js";
import {
  arrange,
  type Blueprint,
  BUDGET_BYTES_MAX,
  changedSettings,
  formatOf,
  type Layout,
  outputsOf,
  type View,
} from "./layout.js";

/** The checksums that personal parts may know a model by. They hold until it learns again. */
export interface Identity {
  examples: number;
  /** Kept because thousands of personal parts may share a base. */
  learned?: number;
  /** That of the snapshot which it was loaded from. */
  loaded?: number;
}

/** A model's one buffer, with a view on each of its parts. */
export interface Store extends Blueprint {
  bytes: Uint8Array;
  parts: Record<string, View>;
  /** One cell: how many examples were learned before the present one. */
  examples: Float64Array;
  outputs: number;
  /** That of its bytes now. */
  format: number;
  /** @internal */
  identity: Identity;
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
    examples: new Float64Array(buffer, bytes.byteOffset + EXAMPLES_OFFSET, 1),
    outputs: outputsOf(blueprint),
    format: formatOf(blueprint),
    identity: { examples: 0 },
  };
}

/** A new model's buffer: its header and options, and zeros everywhere else. */
export function allocate(blueprint: Blueprint): Store {
  const layout = fitLayout(blueprint);
  const store = attach(blueprint, layout, new Uint8Array(layout.totalBytes));
  const changed = changedSettings(blueprint);
  writeHeader(store.bytes, {
    magic: MAGIC,
    version: store.format,
    method: blueprint.method.code,
    task: blueprint.task,
    checksum: 0,
    totalBytes: layout.totalBytes,
    budgetBytes: blueprint.budgetBytes,
    seed: blueprint.seed,
    optionMask: changed.mask,
    questions: 0,
  });
  if (changed.mask) store.parts.options.set(changed.values);
  return store;
}
