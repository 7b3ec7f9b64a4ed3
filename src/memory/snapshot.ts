import { fail } from "../errors.js";
import { checksum, seal } from "./checksum.js";
import { type Header, readHeader } from "./header.js";
import {
  arrange,
  type Blueprint,
  BUDGET_BYTES_MAX,
  changedSettings,
  type Declaration,
  eachOption,
  HEADER_BYTES,
  type Layout,
} from "./layout.js";
import { allows, type Settings } from "./options.js";
import { attach, FORMAT_VERSION, MAGIC, type Store } from "./store.js";

export function saveStore(store: Store): Uint8Array {
  return seal(new Uint8Array(store.bytes));
}

/** Refuses a snapshot whose checksum holds but whose contents no model could have reached. */
export function requireConsistent(holds: boolean, what: string): void {
  if (!holds)
    fail("SNAPSHOT_INCONSISTENT", `the snapshot has impossible ${what}: use another copy`);
}

function verifiedHeader(bytes: Uint8Array): Header {
  for (let i = 0; i < 4 && i < bytes.length; i++) {
    if (bytes[i] !== ((MAGIC >> (8 * i)) & 255)) {
      fail("NOT_A_SNAPSHOT", "these bytes are not a kilolearn model: pass what save() returned");
    }
  }
  const header = bytes.length < HEADER_BYTES ? undefined : readHeader(bytes);
  if (header && header.version > FORMAT_VERSION) {
    fail("SNAPSHOT_TOO_NEW", `the snapshot has format ${header.version}: upgrade kilolearn`);
  }
  if (!header || bytes.length < header.totalBytes) {
    fail(
      "SNAPSHOT_TRUNCATED",
      `the snapshot is cut off at ${bytes.length} bytes: use a whole copy`,
    );
  }
  if (bytes.length > header.totalBytes || checksum(bytes) !== header.checksum) {
    fail("SNAPSHOT_ALTERED", "the snapshot does not match its checksum: use another copy");
  }
  requireConsistent(header.version > 0 && header.budgetBytes <= BUDGET_BYTES_MAX, "header fields");
  return header;
}

function readBlueprint(bytes: Uint8Array, header: Header, method: Declaration): Blueprint {
  const room = Math.min(32, (bytes.length - HEADER_BYTES) >> 3);
  const stored = new Float64Array(bytes.buffer, bytes.byteOffset + HEADER_BYTES, room);
  const settings: Settings = {};
  let next = 0;
  eachOption(method, (option, bit) => {
    settings[option.name] = header.optionMask & bit ? stored[next++] : option.initial;
    requireConsistent(allows(option, settings[option.name]), "options");
  });
  return {
    method,
    task: header.task,
    budgetBytes: header.budgetBytes,
    seed: header.seed,
    settings,
  };
}

function layoutOrNothing(blueprint: Blueprint): Layout | undefined {
  try {
    return arrange(blueprint);
  } catch (_conflictingSettings) {
    return undefined;
  }
}

/** Adding one to a float leaves it as it is from 2^53 on. */
export function isCountOfExamples(count: number): boolean {
  return count >= 0 && count <= 9007199254740992 && count % 1 === 0;
}

function requireFiniteParts(store: Store, layout: Layout): void {
  layout.parts.forEach((placed) => {
    if (placed.type !== Float32Array && placed.type !== Float64Array) return;
    const view = store.parts[placed.name];
    let zero = 0;
    for (let i = 0; i < view.length; i++) zero += view[i] * 0;
    requireConsistent(zero === 0, placed.name);
  });
  requireConsistent(isCountOfExamples(store.examples[0]), "counters");
}

/** Checks a snapshot and opens it as a store: on a copy, or on the very bytes given. */
export function openStore(
  given: Uint8Array,
  methods: readonly Declaration[],
  copy: boolean,
): Store {
  const bytes = copy ? new Uint8Array(given) : given;
  if (bytes.byteOffset % 8 !== 0) {
    fail("SNAPSHOT_MISALIGNED", "to load without a copy, the bytes must start at a multiple of 8");
  }
  const header = verifiedHeader(bytes);
  const method = methods.filter((known) => known.code === header.method)[0];
  if (!method) {
    fail("UNKNOWN_METHOD", `the snapshot needs method ${header.method}, which this import lacks`);
  }
  const blueprint = readBlueprint(bytes, header, method);
  requireConsistent(changedSettings(blueprint).mask === (header.optionMask | 0), "options");
  const layout = layoutOrNothing(blueprint) as Layout;
  const withinBudget = method.unbounded || bytes.length <= header.budgetBytes;
  requireConsistent(!!layout && layout.totalBytes === bytes.length && withinBudget, "sizes");
  const store = attach(blueprint, layout, bytes);
  requireFiniteParts(store, layout);
  return store;
}
