// Mirrors src/learners/packed/forgetting.ts.

import { SWEEP_DECAY, SWEEPS_PER_HALF_LIFE } from "../../../src/learners/packed/forgetting";
import { LEVEL_BITS, LEVEL_MAX, TAIL_SQUARES } from "../../../src/learners/packed/layout";
import { DICE_BITS, DICE_SIDES } from "../../../src/learners/packed/weights";
import { examplesLearned, outputs } from "../lib/call";
import { mix } from "../lib/hash";
import * as model from "./model";

function decay(steps: i32, bits: u32): i32 {
  return i32(floor(f64(steps) * SWEEP_DECAY + (f64(bits >>> DICE_BITS) + 0.5) / DICE_SIDES));
}

export function forget(halfLife: f64, noise: u32): void {
  const entries = model.tableEntries();
  const size = entries + model.tailLength();
  const sweeps = (examplesLearned() * SWEEPS_PER_HALF_LIFE) / halfLife;
  const cursor = f64(size) * (sweeps - floor(sweeps));
  const reached = cursor + (f64(size) * SWEEPS_PER_HALF_LIFE) / halfLife;
  for (let next = u32(cursor), end = u32(reached); next < end; next++) {
    const at = next < size ? next : next - size;
    const bits = mix(noise + at);
    if (at < entries) {
      const cell = i32(load<i16>(model.tableCells() + (at << 1)));
      const level = cell & LEVEL_MAX;
      const lowered = level > 0 && (bits & (SWEEPS_PER_HALF_LIFE - 1)) === 0 ? level - 1 : level;
      store<i16>(
        model.tableCells() + (at << 1),
        (decay(cell >> LEVEL_BITS, bits) << LEVEL_BITS) | lowered,
      );
    } else if (at - entries >= model.lentCells()) {
      store<i8>(model.tail() + at - entries, decay(load<i8>(model.tail() + at - entries), bits));
    }
  }
  const kept = 1 - Math.LN2 / halfLife;
  model.setState(TAIL_SQUARES, model.state(TAIL_SQUARES) * kept);
  for (let at = model.interceptsOf(0), end = model.interceptsOf(outputs()); at < end; at += 4) {
    store<f32>(at, f32(f64(load<f32>(at)) * kept));
  }
}
