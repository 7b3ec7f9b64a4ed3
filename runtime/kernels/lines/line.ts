// The setup, and where the line being read has its label and its weight. Their meaning is left to
// the format's reader.

import { SETUP, SETUP_AT } from "../../specs/lines";

export let labelStart: usize = 0;
export let labelEnd: usize = 0;
export let weightStart: usize = 0;
export let weightEnd: usize = 0;

export function setting(position: i32): i32 {
  return load<i32>(usize(position) << 2, SETUP_AT);
}

/** False while a file's labels are counted. */
export function readsFeatures(): bool {
  return setting(SETUP.readsFeatures) !== 0;
}

export function markLabel(start: usize, end: usize): void {
  labelStart = start;
  labelEnd = end;
}

export function markWeight(start: usize, end: usize): void {
  weightStart = start;
  weightEnd = end;
}

export function clearSpans(lineStart: usize): void {
  markLabel(lineStart, lineStart);
  markWeight(lineStart, lineStart);
}
