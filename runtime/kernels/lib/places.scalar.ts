// Where a call is described: in the model's handle, which targets/c/handle.c defines.

import { WORDS } from "../../specs/c";

export declare function wordsAt(): usize;
export declare function partsAt(): usize;
export declare function settingsAt(): usize;

export function modelAt(): usize {
  return load<u32>(wordsAt(), 4 * WORDS.model);
}
