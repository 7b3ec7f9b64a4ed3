// `isCanonical` of src/features/example.ts, for the examples of a call. Every learner's kernel exports it.

import { exampleCount, idsOf, nonZerosOf, quantities, valuesOf } from "./call";

function areValuesRegular(start: usize, end: usize): bool {
  // Padding lets the last vector be read whole. A float less its sign orders them all, and taking
  // one away makes a zero the largest.
  v128.store(end, f32x4.splat(1));
  const less = i32x4.splat(quantities() === 0 ? 1 : 0);
  let highest = i32x4.splat(0);
  for (let at = start; at < end; at += 16) {
    highest = i32x4.max_u(highest, i32x4.sub(i32x4.shl(v128.load(at), 1), less));
  }
  const infinite = i32x4.shl(f32x4.splat(Infinity), 1);
  return i32x4.all_true(i32x4.lt_u(highest, i32x4.sub(infinite, less)));
}

function countDescents(start: usize, end: usize): i32 {
  let lanes = i32x4.splat(0);
  let at = start;
  for (; at + 16 < end; at += 16)
    lanes = i32x4.sub(lanes, i32x4.le_u(v128.load(at, 4), v128.load(at)));
  let descents =
    i32x4.extract_lane(lanes, 0) +
    i32x4.extract_lane(lanes, 1) +
    i32x4.extract_lane(lanes, 2) +
    i32x4.extract_lane(lanes, 3);
  for (; at + 4 < end; at += 4) descents += i32(load<u32>(at, 4) <= load<u32>(at));
  return descents;
}

/** Ids may descend only where one example ends and the next begins. */
export function areCanonical(): bool {
  const count = exampleCount();
  let descents = countDescents(idsOf(0), idsOf(count));
  for (let example = 0; example < count; example++) {
    const start = idsOf(example);
    const length = nonZerosOf(example);
    if (length > 0 && start > idsOf(0)) descents -= i32(load<u32>(start) <= load<u32>(start - 4));
  }
  return descents === 0 && areValuesRegular(valuesOf(0), valuesOf(count));
}
