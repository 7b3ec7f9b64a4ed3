// Keeps a model in two slots of raw flash. A save goes to the slot that does not hold the last
// one, so a power cut can only spoil a copy that its checksum then gives away. Storage would not
// do: when it is full it compacts itself, which rewrites the files that it already holds.

/** Where a snapshot's header has its length and its count of examples. */
const LENGTH_OFFSET = 12;
const EXAMPLES_OFFSET = 32;

/** `flash` is `require("Flash")`. The slots lie at the end of its first free area. */
exports.open = (flash, budgetBytes) => {
  const area = flash.getFree()[0];
  const pageBytes = area ? flash.getPage(area.addr).length : 1;
  // Flash takes only addresses that Espruino holds as integers.
  const slotBytes = (Math.ceil(budgetBytes / pageBytes) * pageBytes) | 0;
  if (!area || area.length < 2 * slotBytes) throw new Error("no free flash for two models");
  const end = area.addr + area.length;
  const slots = [end - 2 * slotBytes, end - slotBytes];
  let spare = 0;

  const numberAt = (Type, bytes, address) => new Type(flash.read(bytes, address).buffer)[0];
  const examplesIn = (slot) => numberAt(Float64Array, 8, slots[slot] + EXAMPLES_OFFSET);

  const loadSlot = (slot) => {
    const length = numberAt(Uint32Array, 4, slots[slot] + LENGTH_OFFSET);
    if (length === 0 || length > slotBytes) return undefined;
    try {
      const model = kilolearn.load(flash.read(length, slots[slot]), { copy: false });
      spare = 1 - slot;
      return model;
    } catch (error) {
      if (error.name !== "KilolearnError") throw error;
      return undefined;
    }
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
