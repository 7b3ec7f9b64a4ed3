import { BANDS, CHANNELS, FIRST_BAND, type WindowOptions } from "../../src/features/window.js";
import { type Options, readOption } from "../mcu/create.js";
import { refuse } from "../mcu/errors.js";
import { WINDOW } from "./protocol.js";
import { ask, result } from "./requests.js";

/** The arrays are read, and checked, each time the example is used, so they can be refilled. */
export function sparse(ids: ArrayLike<number>, values?: ArrayLike<number>): object {
  const isTyped =
    ids instanceof Uint32Array &&
    (!values || (values instanceof Float32Array && values.length === ids.length));
  return { arrays: [ids, values || undefined, isTyped ? ids.length : 0] };
}

export function windowFeatures(samples: unknown, options: WindowOptions = {}): Float32Array {
  if (typeof options !== "object" || !options) refuse("INVALID_OPTION");
  for (const name in options as Options) {
    if (name !== "channels" && name !== "bands" && name !== "into") refuse("INVALID_OPTION", name);
  }
  const channels = readOption(CHANNELS, options.channels);
  const bands = readOption(BANDS, options.bands);
  const length = channels * (FIRST_BAND + bands);
  const into = options.into === undefined ? new Float32Array(length) : options.into;
  if (!(into instanceof Float32Array) || into.length !== length) refuse("INVALID_OPTION", "into");
  ask(undefined, [WINDOW, samples, channels, bands]);
  const { buffer, byteOffset } = result();
  into.set(new Float32Array(buffer, byteOffset, length));
  return into;
}
