// Keeps a model in two slots of raw flash. A save goes to the slot that does not hold the last
// one, so a power cut can only spoil a copy that its checksum then gives away. Storage is only the
// second choice: it erases a file before writing it anew, and compacts itself when it is full.

/** Where a snapshot's header has its length and its count of examples. */
const LENGTH_OFFSET = 12;
const EXAMPLES_OFFSET = 32;

const FILE = "model";

/** The model in some bytes, or nothing if they are no whole snapshot. */
function loadWhole(bytes) {
  try {
    return kilolearn.load(bytes, { copy: false });
  } catch (error) {
    if (error.name !== "KilolearnError") throw error;
  }
}

function inStorage(storage) {
  return {
    load: () => storage.read(FILE) && loadWhole(E.toUint8Array(storage.read(FILE))),
    save: (model) => {
      try {
        storage.write(FILE, model.save());
      } catch (_full) {
        print("Storage is full, so the model is not saved. Erase a file, or lower the budget.");
      }
    },
  };
}

/** `flash` is `require("Flash")`. The slots lie at the end of its first free area. */
exports.open = (flash, budgetBytes) => {
  const area = flash.getFree()[0];
  const pageBytes = area ? flash.getPage(area.addr).length : 1;
  // Flash takes only addresses that Espruino holds as integers.
  const slotBytes = (Math.ceil(budgetBytes / pageBytes) * pageBytes) | 0;
  if (!area || area.length < 2 * slotBytes) {
    print(`Two copies of the model need ${2 * slotBytes} bytes of free flash, and this firmware`);
    print(
      `leaves ${area ? area.length : 0}. It goes to Storage, where a power cut in a save can lose it.`,
    );
    print("To be safe from that, use firmware with fewer features, which leaves more.");
    return inStorage(require("Storage"));
  }
  const end = area.addr + area.length;
  const slots = [end - 2 * slotBytes, end - slotBytes];
  let spare = 0;

  const numberAt = (Type, bytes, address) => new Type(flash.read(bytes, address).buffer)[0];
  const examplesIn = (slot) => numberAt(Float64Array, 8, slots[slot] + EXAMPLES_OFFSET);

  const loadSlot = (slot) => {
    const length = numberAt(Uint32Array, 4, slots[slot] + LENGTH_OFFSET);
    if (length === 0 || length > slotBytes) return undefined;
    const model = loadWhole(flash.read(length, slots[slot]));
    if (model) spare = 1 - slot;
    return model;
  };

  return {
    /** The whole copy that has learned most, if there is one. Call it before any save. */
    load: () => {
      const newer = examplesIn(1) > examplesIn(0) ? 1 : 0;
      return loadSlot(newer) || loadSlot(1 - newer);
    },
    save: (model) => {
      const bytes = model.save();
      if (bytes.length > slotBytes) throw new Error("the model is larger than a slot");
      for (let at = 0; at < slotBytes; at += pageBytes) flash.erasePage(slots[spare] + at);
      flash.write(bytes, slots[spare]);
      spare = 1 - spare;
    },
  };
};
