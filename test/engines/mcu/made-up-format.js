import { copyCounters } from "../../../src/memory/header.js";
import { arrange } from "../../../src/memory/layout.js";
import { allocate } from "../../../src/memory/store.js";

// Takes the place of src/memory/migrations.ts. In a format 0 that never was, `packed` kept its keys
// before its intercepts, and the other methods were as they are now.

function arrangeKeysFirst(blueprint) {
  const layout = arrange(blueprint);
  const named = (name) => layout.parts.filter((part) => part.name === name)[0];
  if (blueprint.method.name === "packed") {
    const keys = named("tableKeys");
    keys.offset = named("intercepts").offset;
    named("intercepts").offset = keys.offset + 4 * keys.length;
  }
  return layout;
}

function upgrade(old) {
  if (old.method.name !== "packed") return old;
  const next = allocate(old);
  for (const name in old.parts) if (name !== "header") next.parts[name].set(old.parts[name]);
  copyCounters(old.bytes, next.bytes);
  return next;
}

export const MIGRATIONS = { 0: { arrange: arrangeKeysFirst, upgrade } };
