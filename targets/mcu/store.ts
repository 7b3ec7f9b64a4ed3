import { checksum, wordsOf } from "../../src/memory/checksum.js";
import {
  BINARY,
  BUDGET_BYTES_MAX,
  type Declaration,
  eachOption,
  HEADER_BYTES,
  roundUp,
} from "../../src/memory/layout.js";
import { allows, type Option, type Settings } from "../../src/memory/options.js";
import { isCountOfExamples } from "../../src/memory/snapshot.js";
import { FORMAT_VERSION, MAGIC, type Store } from "../../src/memory/store.js";
import { fail, requireConsistent } from "./errors.js";

// `allocate` and `openStore` in one, for one method and two classes. The parts that only the full
// library uses (asking, fields, names) are stepped over, and so are saved as they were loaded.

/** Words of the header. */
const KIND = 1;
const CHECKSUM = 2;
const TOTAL_BYTES = 3;
const BUDGET_BYTES = 4;
const SEED = 5;
const OPTION_MASK = 6;
/** Bytes of the `KIND` word, which starts with the version. */
const VERSION_BYTE = 4;
const METHOD_BYTE = 6;
const TASK_BYTE = 7;

export interface DeviceStore extends Store {
  /** The count of examples, then the stored options. */
  examples: Float64Array;
  /** Where the `labels` part starts, or would. */
  labelsOffset: number;
}

function countAndOptionsOf(bytes: Uint8Array): Float64Array {
  return new Float64Array(
    bytes.buffer,
    bytes.byteOffset + HEADER_BYTES - 8,
    (bytes.length >> 3) - 4,
  );
}

/** Lays a model out on a snapshot's bytes, which must fit it, or else on new ones. */
export function layOut(
  declaration: Declaration,
  budgetBytes: number,
  seed: number,
  settingOf: (option: Option, bit: number) => number,
  snapshot?: Uint8Array,
): DeviceStore {
  const settings: Settings = {};
  const parts: Store["parts"] = {};
  const changed: number[] = [];
  let mask = 0;
  eachOption(declaration, (option, bit) => {
    const value = settingOf(option, bit);
    requireConsistent(allows(option, value));
    settings[option.name] = value;
    if (value === option.initial) return;
    mask |= bit;
    changed.push(value);
  });
  const labelsOffset = HEADER_BYTES + 8 * (changed.length + (settings.labelShare ? 1 : 0));
  const bytes = snapshot || new Uint8Array(budgetBytes);
  let end = roundUp(
    labelsOffset + settings.labelBytes + settings.fieldBytes + settings.nameBytes,
    8,
  );
  declaration
    .layout({ bytes: Math.max(0, budgetBytes - end) & ~3, settings, task: BINARY, outputs: 1 })
    .forEach((part) => {
      const width = part.type.BYTES_PER_ELEMENT;
      const offset = roundUp(end, width);
      end = offset + width * part.length;
      if (end > bytes.length) return;
      const view = new part.type(
        bytes.buffer as ArrayBuffer,
        bytes.byteOffset + offset,
        part.length,
      );
      parts[part.name] = view;
      for (let i = part.length; width > 2 && i--; ) requireConsistent(view[i] * 0 === 0);
    });
  end = roundUp(end, 4);
  requireConsistent(
    !snapshot ||
      (bytes.length === end && end <= budgetBytes && wordsOf(bytes)[OPTION_MASK] === mask),
  );
  if (end > budgetBytes) fail("BUDGET_TOO_SMALL", `give ${end}`);
  const examples = countAndOptionsOf(bytes);
  if (!snapshot) {
    wordsOf(bytes).set([
      MAGIC,
      FORMAT_VERSION + (BINARY << 24) + (declaration.code << 16),
      0,
      end,
      budgetBytes,
      seed,
      mask,
    ]);
    examples.set(changed, 1);
  }
  requireConsistent(isCountOfExamples(examples[0]));
  return {
    method: declaration,
    task: BINARY,
    outputs: 1,
    budgetBytes,
    seed,
    settings,
    bytes: bytes.subarray(0, end),
    parts,
    examples,
    labelsOffset,
  };
}

export function openStore(declaration: Declaration, bytes: Uint8Array): DeviceStore {
  if (bytes.byteOffset % 8) fail("SNAPSHOT_MISALIGNED");
  const header = wordsOf(bytes);
  let next = 1;
  if (header[0] !== MAGIC) fail("NOT_A_SNAPSHOT");
  if ((header[KIND] & 65535) > FORMAT_VERSION) fail("SNAPSHOT_TOO_NEW");
  if (!(bytes.length >= header[TOTAL_BYTES])) fail("SNAPSHOT_TRUNCATED");
  if (bytes.length > header[TOTAL_BYTES] || checksum(bytes) !== header[CHECKSUM])
    fail("SNAPSHOT_ALTERED");
  if (bytes[METHOD_BYTE] !== declaration.code) fail("UNKNOWN_METHOD");
  if (bytes[TASK_BYTE] !== BINARY) fail("UNSUPPORTED", "two classes only");
  requireConsistent(bytes[VERSION_BYTE] && header[BUDGET_BYTES] <= BUDGET_BYTES_MAX);
  return layOut(
    declaration,
    header[BUDGET_BYTES],
    header[SEED],
    (option, bit) =>
      header[OPTION_MASK] & bit ? countAndOptionsOf(bytes)[next++] : option.initial,
    bytes,
  );
}
