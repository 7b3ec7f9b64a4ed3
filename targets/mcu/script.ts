// biome-ignore-all lint/complexity/useOptionalChain: `?.` comes out longer in ES5.

import type { Method } from "../../src/learners/learner.js";
import { DEFAULT_BUDGET_BYTES } from "../../src/memory/blueprint.js";
import { checksum } from "../../src/memory/checksum.js";
import { BUDGET_BYTES_MAX } from "../../src/memory/layout.js";
import { allows, type Option, whole } from "../../src/memory/options.js";
import { fail } from "./errors.js";
import { sparse } from "./input.js";
import { type Model, wrap } from "./model.js";
import { layOut, openStore } from "./store.js";

type Options = Record<string, unknown> & { base?: Model | Uint8Array };

/** Bits of the option mask: `labelBytes` and `baseChecksum`. */
const LABELS_BIT = 2;
const BASE_BIT = 16;

/** A base given as bytes is used in place, and never written to. */
function baseOf(method: Method, given: Options["base"]): Model | undefined {
  const base = (
    given && !(given as Model).store ? load(method, given as Uint8Array, { copy: false }) : given
  ) as Model | undefined;
  if (base && base.store.settings.baseChecksum >= 0) fail("UNSUPPORTED", "base");
  return base;
}

function classifier(method: Method, options: Options = {}): Model {
  const base = baseOf(method, options.base);
  const from = base && base.store;
  const known = ["base", "method"];
  function read(option: Option): number {
    let value = options[option.name] as number & string;
    known.push(option.name);
    if (value === undefined) return option.initial;
    if (option.choices) value = option.choices.indexOf(value) as never;
    if (value === `${parseInt(value, 10)}KiB`) value = (1024 * parseInt(value, 10)) as never;
    if (typeof value !== "number" || !allows(option, value)) fail("INVALID_OPTION", option.name);
    return value;
  }
  const store = layOut(
    method,
    read(whole("budget", DEFAULT_BUDGET_BYTES, 1, BUDGET_BYTES_MAX)),
    read(whole("seed", 1, 0, 4294967295)),
    (option, bit) => {
      if (bit >> 16) return read(option);
      if (from && bit & LABELS_BIT) return from.settings.labelBytes;
      return from && bit & BASE_BIT ? checksum(from.bytes) : option.initial;
    },
  );
  for (const name in options) if (known.indexOf(name) < 0) fail("INVALID_OPTION", name);
  if (options.method && options.method !== method.name) fail("UNKNOWN_METHOD");
  for (let i = store.settings.labelBytes; from && i--; ) {
    store.bytes[store.labelsOffset + i] = from.bytes[from.labelsOffset + i];
  }
  method.initialise?.(store);
  return wrap(store, base);
}

function load(method: Method, bytes: Uint8Array, options: Options = {}): Model {
  if (!(bytes instanceof Uint8Array)) fail("NOT_A_SNAPSHOT");
  const store = openStore(method, options.copy === false ? bytes : new Uint8Array(bytes));
  const base = baseOf(method, options.base);
  const model = wrap(store, base);
  const recorded = store.settings.baseChecksum;
  const wanted = base ? checksum(base.store.bytes) : -1;
  if (wanted !== recorded) {
    if (!(options.rebase && base && recorded >= 0)) fail("BASE_MISMATCH");
    let at = 1;
    while (store.examples[at] !== recorded) at++;
    store.examples[at] = wanted;
  }
  return model;
}

export function script(method: Method) {
  return {
    classifier: (options?: Options) => classifier(method, options),
    load: (bytes: Uint8Array, options?: Options) => load(method, bytes, options),
    sparse,
  };
}
