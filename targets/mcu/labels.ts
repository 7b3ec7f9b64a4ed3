import type { Label } from "../../src/models/labels.js";
import { requireConsistent } from "./errors.js";
import type { DeviceStore } from "./store.js";

/** The classes that the full library named, as `decodeJson` reads them, or `[false, true]`. */
export function classesOf({ bytes, labelsOffset, settings }: DeviceStore): Label[] {
  let text = "";
  let unit = 0;
  for (let at = labelsOffset; at < labelsOffset + settings.labelBytes && bytes[at]; ) {
    const byte = bytes[at++];
    unit = byte < 0x80 ? byte : byte < 0xc0 ? (unit << 6) | (byte & 63) : byte & 31;
    if (byte < 0x80 || bytes[at] >> 6 !== 2) text += String.fromCharCode(unit);
  }
  try {
    return text ? JSON.parse(text).concat() : [false, true];
  } catch (_notAList) {
    return requireConsistent(false) as never;
  }
}
