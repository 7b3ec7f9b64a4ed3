// What a learner's kernel is told about a call. runtime/learner-kernel.ts or targets/c writes it.

import { EXAMPLES_OFFSET, VERSION_OFFSET } from "../../../src/memory/header";
import { CALL } from "../../specs/call";
import { modelAt, partsAt, settingsAt, wordsAt } from "./places";

export function word(index: usize): u32 {
  return load<u32>(wordsAt() + (index << 2));
}

export function task(): i32 {
  return word(CALL.task);
}

/** How many score cells each example has. */
export function outputs(): i32 {
  return word(CALL.outputs);
}

export function seed(): u32 {
  return word(CALL.seed);
}

/** How many of an example's score cells are in use. */
export function classes(): i32 {
  return word(CALL.classes);
}

export function isLearning(): bool {
  return word(CALL.isLearning) !== 0;
}

export function exampleCount(): i32 {
  return word(CALL.examples);
}

function offsetOf(example: i32): u32 {
  return load<u32>(word(CALL.offsets) + (example << 2));
}

export function nonZerosOf(example: i32): i32 {
  return offsetOf(example + 1) - offsetOf(example);
}

/** The address of an example's u32 ids. Up to 32 bytes past their end may be read. */
export function idsOf(example: i32): usize {
  return word(CALL.ids) + (offsetOf(example) << 2);
}

/** The address of its f32 values. Up to 16 bytes past their end may be read. */
export function valuesOf(example: i32): usize {
  return word(CALL.values) + (offsetOf(example) << 2);
}

/** The address of the ascending ids of the numeric fields, or 0 where absent means zero. */
export function quantities(): usize {
  return word(CALL.quantities);
}

export function quantityCount(): u32 {
  return word(CALL.quantityCount);
}

export function format(): u32 {
  return load<u16>(modelAt() + VERSION_OFFSET);
}

export function targetOf(example: i32): f64 {
  return load<f64>(word(CALL.targets) + (example << 3));
}

export function weightOf(example: i32): f64 {
  return load<f64>(word(CALL.weights) + (example << 3));
}

/** The address of its f64 scores. */
export function scoresOf(example: i32): usize {
  return word(CALL.scores) + ((example * outputs()) << 3);
}

/** Room for the bytes that the spec asks for and those that every kernel gets, aligned to 16. */
export function workArea(): usize {
  return word(CALL.workArea);
}

/** The address of a part of the model, by its position in the kernel's spec. */
export function partAt(index: usize): usize {
  return load<u32>(partsAt() + (index << 3));
}

/** In elements. */
export function partLength(index: usize): i32 {
  return load<u32>(partsAt() + 4 + (index << 3));
}

/** Says where a part lies, and returns where it ends. Only C lays a model out by itself. */
export function placePart<Cell>(index: usize, at: usize, length: i32): usize {
  store<u32>(partsAt() + (index << 3), at);
  store<u32>(partsAt() + 4 + (index << 3), length);
  return at + sizeof<Cell>() * length;
}

export function setting(index: usize): f64 {
  return load<f64>(settingsAt() + (index << 3));
}

export function examplesLearned(): f64 {
  return load<f64>(modelAt() + EXAMPLES_OFFSET);
}

/** To be called after each example that is learned. */
export function countExample(): void {
  store<f64>(modelAt() + EXAMPLES_OFFSET, examplesLearned() + 1);
}

/** The count of examples learned, as `| 0` gives it. */
export function exampleBits(): u32 {
  return u32(u64(examplesLearned()));
}
