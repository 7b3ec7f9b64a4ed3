// Mirrors src/learners/packed/forgetting.ts.

import { outputs } from "../lib/call";
import { mix } from "../lib/hash";
import {
  FORGETTING_CURSOR,
  intercepts,
  lentCells,
  state,
  TAIL_SQUARES,
  tableCells,
  tableEntries,
  tail,
  tailLength,
} from "./model";

function decay(steps: i32, bits: u32): i32 {
  return i32(floor(f64(steps) * 0.8408964152537145 + (f64(bits >>> 16) + 0.5) / 65536));
}

export function forget(halfLife: f64, noise: u32): void {
  const entries = tableEntries();
  const size = entries + tailLength();
  const cursor = load<f64>(state(), FORGETTING_CURSOR);
  const reached = cursor + (f64(size) * 4) / halfLife;
  for (let next = u32(cursor), end = u32(reached); next < end; next++) {
    const at = next < size ? next : next - size;
    const bits = mix(noise + at);
    if (at < entries) {
      const cell = i32(load<i16>(tableCells() + (at << 1)));
      const level = cell & 15;
      const lowered = level > 0 && (bits & 3) === 0 ? level - 1 : level;
      store<i16>(tableCells() + (at << 1), (decay(cell >> 4, bits) << 4) | lowered);
    } else if (at - entries >= lentCells()) {
      store<i8>(tail() + at - entries, decay(load<i8>(tail() + at - entries), bits));
    }
  }
  store<f64>(state(), reached < f64(size) ? reached : reached - f64(size), FORGETTING_CURSOR);
  const kept = 1 - Math.LN2 / halfLife;
  store<f64>(state(), load<f64>(state(), TAIL_SQUARES) * kept, TAIL_SQUARES);
  for (let at = intercepts(), end = at + 16 * outputs(); at < end; at += 4) {
    store<f32>(at, f32(f64(load<f32>(at)) * kept));
  }
}
