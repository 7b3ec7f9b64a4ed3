// What a learner's kernel is told about a call. runtime/learner-kernel.ts writes it.

const SCRATCH_START: usize = 1024;
const PARTS: usize = SCRATCH_START + 64;
const SETTINGS: usize = SCRATCH_START + 256;
const EXAMPLES_LEARNED: usize = SCRATCH_START + 512 + 32;

export const BINARY = 1;
export const MULTICLASS = 2;
export const REGRESSION = 3;

function word(index: usize): u32 {
  return load<u32>(SCRATCH_START + (index << 2));
}

export function task(): i32 {
  return word(0);
}

/** How many score cells each example has. */
export function outputs(): i32 {
  return word(1);
}

export function seed(): u32 {
  return word(2);
}

/** How many of an example's score cells are in use. */
export function classes(): i32 {
  return word(3);
}

export function isLearning(): bool {
  return word(4) !== 0;
}

export function exampleCount(): i32 {
  return word(5);
}

function offsetOf(example: i32): u32 {
  return load<u32>(word(8) + (example << 2));
}

export function nonZerosOf(example: i32): i32 {
  return offsetOf(example + 1) - offsetOf(example);
}

/** The address of an example's u32 ids. Up to 16 bytes past their end may be read. */
export function idsOf(example: i32): usize {
  return word(6) + (offsetOf(example) << 2);
}

/** The address of its f32 values. Up to 16 bytes past their end may be read. */
export function valuesOf(example: i32): usize {
  return word(7) + (offsetOf(example) << 2);
}

export function targetOf(example: i32): f64 {
  return load<f64>(word(9) + (example << 3));
}

export function weightOf(example: i32): f64 {
  return load<f64>(word(10) + (example << 3));
}

/** The address of its f64 scores. */
export function scoresOf(example: i32): usize {
  return word(11) + ((example * outputs()) << 3);
}

/** Room for `scratchBytesPerNonZero * nonZeros + 24576 + 16 * outputs` bytes, aligned to 16. */
export function workArea(): usize {
  return word(12);
}

/** The address of a part of the model, by its position in the kernel's spec. */
export function partAt(index: usize): usize {
  return load<u32>(PARTS + (index << 3));
}

/** In elements. */
export function partLength(index: usize): i32 {
  return load<u32>(PARTS + 4 + (index << 3));
}

export function setting(index: usize): f64 {
  return load<f64>(SETTINGS + (index << 3));
}

export function examplesLearned(): f64 {
  return load<f64>(EXAMPLES_LEARNED);
}

/** To be called after each example that is learned. */
export function countExample(): void {
  store<f64>(EXAMPLES_LEARNED, examplesLearned() + 1);
}
