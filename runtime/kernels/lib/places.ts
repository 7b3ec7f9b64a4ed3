// Where a call is described: at fixed addresses of the shared memory.

import { MODEL_AT, PARTS_AT, SETTINGS_AT, STATIC_END } from "../../specs/call";

export function wordsAt(): usize {
  return STATIC_END;
}

export function partsAt(): usize {
  return PARTS_AT;
}

export function settingsAt(): usize {
  return SETTINGS_AT;
}

export function modelAt(): usize {
  return MODEL_AT;
}
