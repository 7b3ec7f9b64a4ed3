import { seal } from "../../src/memory/checksum.js";
import { readHeader, writeHeader } from "../../src/memory/header.js";
import { arrange, changedSettings, eachOption, type View } from "../../src/memory/layout.js";
import type { Option } from "../../src/memory/options.js";
import type { Store } from "../../src/memory/store.js";
import type { Random } from "../../src/structures/random.js";

const EDGES = [0, 1, -1, 2, 127, 128, 255, 32767, 32768, 65535, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
const REALS = [0.5, -0.5, 1e-45, 1e-300, 1e15, 2 ** 53, 3e38, -3e38, 1e308, -1e308, Number.NaN];

export function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[random.below(items.length)];
}

/** Sets one number, as its part's type reads it, to an edge, a neighbour or another's value. */
function editCell(bytes: Uint8Array, store: Store, random: Random): void {
  const { type, offset, length } = pick(random, arrange(store).parts);
  if (length === 0) return;
  const cells: View = new type(bytes.buffer as ArrayBuffer, offset, length);
  const at = random.below(length);
  const value = pick(random, [
    pick(random, EDGES),
    pick(random, REALS),
    cells[at] + pick(random, [-1, 1]),
    cells[random.below(length)],
    random.below(2 * length),
  ]);
  if (random.below(16) === 0) cells.fill(value);
  else cells[at] = value;
}

function editBit(bytes: Uint8Array, _store: Store, random: Random): void {
  bytes[Math.floor(bytes.length * random.uniform() ** 3)] ^= 1 << random.below(8);
}

function editCounter(bytes: Uint8Array, store: Store, random: Random): void {
  const counter = new Float64Array(bytes.buffer, store.examples.byteOffset, 1);
  counter[0] = pick(random, [...EDGES, ...REALS]);
}

const EDITS = [editCell, editCell, editCell, editCell, editBit, editCounter];

/** The same state under other options, laid out as those ask, so that the sizes still agree. */
function withOtherOption(store: Store, random: Random): Uint8Array | undefined {
  const options: Option[] = [];
  eachOption(store.method, (option) => options.push(option));
  const { name, min, max, initial } = pick(random, options);
  const value = pick(random, [min, max, initial, min + 1, store.settings[name] + 1]);
  const blueprint = { ...store, settings: { ...store.settings, [name]: value } };
  try {
    const { parts, totalBytes } = arrange(blueprint);
    if (totalBytes > 16 * store.bytes.length) return undefined;
    const bytes = new Uint8Array(totalBytes);
    const { mask, values } = changedSettings(blueprint);
    for (const { name, type, offset, length } of parts) {
      const before = name === "options" ? values : store.parts[name]?.subarray(0, length);
      new type(bytes.buffer, offset, length).set(before ?? []);
    }
    writeHeader(bytes, { ...readHeader(bytes), totalBytes, optionMask: mask });
    return bytes;
  } catch (_conflictingOptions) {
    return undefined;
  }
}

/** A damaged copy of a model's snapshot. Most have a valid checksum, and so get past it. */
export function forge(store: Store, random: Random): Uint8Array {
  const relaid = random.below(8) === 0 && withOtherOption(store, random);
  if (relaid) return seal(relaid);
  const bytes = seal(store.bytes.slice());
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    pick(random, EDITS)(bytes, store, random);
  }
  if (random.below(32) === 0) return bytes;
  if (random.below(32) > 0) return seal(bytes);
  const resized = new Uint8Array(random.below(2 * bytes.length));
  resized.set(bytes.subarray(0, resized.length));
  return seal(resized);
}

/** What a forgery changed, for the person who has to find the fault. */
export function describeForgery(store: Store, bytes: Uint8Array): string {
  if (bytes.length !== store.bytes.length) return "another size";
  const { optionMask, budgetBytes } = readHeader(bytes);
  const before = readHeader(store.bytes);
  if (optionMask !== before.optionMask || budgetBytes !== before.budgetBytes)
    return "other options";
  const buffer = bytes.buffer as ArrayBuffer;
  const edits = arrange(store).parts.flatMap(({ name, type, offset, length }) => {
    const cells = Array.from(new type(buffer, offset, length));
    const at = cells.findIndex((cell, i) => cell !== store.parts[name][i]);
    return at < 0 || name === "header" ? [] : [`${name}[${at}] = ${cells[at]}`];
  });
  return [...edits, `examples = ${new Float64Array(buffer, store.examples.byteOffset, 1)}`].join(
    ", ",
  );
}
