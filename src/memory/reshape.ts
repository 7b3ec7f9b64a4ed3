import { copyCounters } from "./header.js";
import type { Settings } from "./options.js";
import { allocate, type Store } from "./store.js";

/**
 * Moves a store, in place, to a new buffer laid out for changed settings. No part may shrink;
 * each keeps its contents. Views taken from the store before the call are stale after it.
 */
export function reshape(store: Store, changes: Settings): void {
  const next = allocate({ ...store, settings: { ...store.settings, ...changes } });
  for (const name of Object.keys(store.parts)) {
    if (name !== "header" && name !== "options") next.parts[name].set(store.parts[name]);
  }
  copyCounters(store.bytes, next.bytes);
  Object.assign(store, next);
}
