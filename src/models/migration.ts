import type { Method } from "../learners/learner.js";
import { readHeader, writeHeader } from "../memory/header.js";
import { formatOf, REGRESSION } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { openTargetScale, upgradeTargetScale } from "../structures/target-scale.js";

/**
 * Brings a model of an earlier format up to date, in place. It is called when the model is about
 * to learn, and not as it loads: a base may lie in flash, and its personal parts know it by its bytes.
 */
export function migrate(store: Store): void {
  const format = formatOf(store);
  if (store.format === format) return;
  if (store.task === REGRESSION) upgradeTargetScale(openTargetScale(store));
  (store.method as Method).upgrade?.(store);
  const header = readHeader(store.bytes);
  store.format = header.version = format;
  writeHeader(store.bytes, header);
}
