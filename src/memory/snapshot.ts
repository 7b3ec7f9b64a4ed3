import { fail } from "../errors.js";
import { checksum, seal } from "./checksum.js";
import { FORMAT_VERSION, HEADER_BYTES, type Header, MAGIC, readHeader } from "./header.js";
import {
  arrange,
  type Blueprint,
  BUDGET_BYTES_MAX,
  changedSettings,
  type Declaration,
  eachOption,
  type Layout,
} from "./layout.js";
import { allows, type Settings } from "./options.js";
import { attach, type Store } from "./store.js";

/** From here on, adding one leaves a float as it is. */
export const EXAMPLES_MAX = 9007199254740992;

export function saveStore(store: Store): Uint8Array<ArrayBuffer> {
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
  const header = bytes.length >= HEADER_BYTES && readHeader(bytes);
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
  return header;
}

function readBlueprint(bytes: Uint8Array, header: Header, method: Declaration): Blueprint {
  const { task, budgetBytes, seed, optionMask } = header;
  const room = (bytes.length - HEADER_BYTES) >> 3;
  const stored = new Float64Array(bytes.buffer, bytes.byteOffset + HEADER_BYTES, room);
  const settings: Settings = {};
  let next = 0;
  eachOption(method, (option, bit) => {
    settings[option.name] = optionMask & bit ? stored[next++] : option.initial;
    requireConsistent(allows(option, settings[option.name]), "options");
  });
  const blueprint = { method, task, budgetBytes, seed, settings };
  requireConsistent(changedSettings(blueprint).mask === (optionMask | 0), "options");
  requireConsistent(budgetBytes <= BUDGET_BYTES_MAX, "header fields");
  return blueprint;
}

/** Nothing if the settings conflict. */
function layoutOf(blueprint: Blueprint): Layout | undefined {
  try {
    return arrange(blueprint);
  } catch (_conflictingSettings) {
    return undefined;
  }
}

function requireFiniteParts(store: Store, layout: Layout): void {
  layout.parts.forEach(({ name, type, length }) => {
    if (type !== Float32Array && type !== Float64Array) return;
    const view = store.parts[name];
    let zero = 0;
    // Not the view's own length: Espruino runs an empty view on to the end of its buffer.
    for (let i = 0; i < length; i++) zero += view[i] * 0;
    requireConsistent(zero === 0, name);
  });
  const examples = store.examples[0];
  requireConsistent(examples >= 0 && examples <= EXAMPLES_MAX && examples % 1 === 0, "counters");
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
  const layout = layoutOf(blueprint) as Layout;
  const withinBudget = method.unbounded || bytes.length <= header.budgetBytes;
  requireConsistent(!!layout && layout.totalBytes === bytes.length && withinBudget, "sizes");
  const store = attach(blueprint, layout, bytes);
  requireFiniteParts(store, layout);
  requireConsistent(header.version > 0 && header.version <= store.format, "header fields");
  store.format = header.version;
  store.identity = { examples: store.examples[0], loaded: header.checksum };
  return store;
}
