import { fail } from "../errors.js";
import type { Method } from "../learners/learner.js";
import { seal } from "../memory/checksum.js";
import { identityOf, isBaseOf } from "../memory/identity.js";
import { changedSettings, MULTICLASS, REGRESSION } from "../memory/layout.js";
import { requireConsistent } from "../memory/snapshot.js";
import type { Store } from "../memory/store.js";
import { isTargetScaleConsistent, openTargetScale } from "../structures/target-scale.js";
import { areLabelsConsistent, labelsOf } from "./labels.js";

// What a loaded classifier or regressor must pass, in the library and the microcontroller scripts.

export function requireConsistentLearner(store: Store): void {
  const { task, settings, parts } = store;
  const method = store.method as Method;
  requireConsistent(method.tasks.indexOf(task) >= 0, "header fields");
  const classes =
    task === MULTICLASS
      ? settings.classesMax > 2 && settings.labelBytes > 0
      : settings.classesMax === 0;
  requireConsistent(classes, "options");
  const labels = parts.labels as Uint8Array | undefined;
  requireConsistent(!labels || areLabelsConsistent(labels, settings.classesMax || 2), "labels");
  requireConsistent(
    task !== REGRESSION || isTargetScaleConsistent(openTargetScale(store)),
    "target scale",
  );
  requireConsistent(method.open(store).isConsistent(), `${method.name} state`);
}

/**
 * The method of a model that asks for `method`, and has this base or none. A personal part goes
 * by the name of its base's method, so that it has the same name when it is loaded.
 */
export function methodOn(method: Method, base: Store | undefined): Method {
  return (
    (base && method.personal && ((base.method as Method).personal || method.personal)) || method
  );
}

/** A personal part can stand on a base only if their scores mean the same classes. */
function hasClassesOf(store: Store, base: Store): boolean {
  const { classes } = labelsOf(store);
  return (
    store.outputs >= base.outputs &&
    labelsOf(base).classes.every((label, index) => classes[index] === label)
  );
}

/** Returns whether `base` is a new one, which `rebase` allows and `recordBase` makes final. */
export function checkBase(store: Store, base: Store | undefined, rebase: unknown): boolean {
  const personal = store.settings.baseChecksum >= 0;
  if (personal && !base) {
    fail("BASE_MISMATCH", "this snapshot is the personal part of a model: give its base too");
  }
  if (!base) return false;
  if (!personal) fail("BASE_MISMATCH", "this snapshot was not built on a base: give none");
  const isNew = !isBaseOf(store, base);
  if (isNew && !rebase) {
    fail(
      "BASE_MISMATCH",
      "this snapshot was built on another base: give that one, or rebase: true to move it",
    );
  }
  if (!hasClassesOf(store, base)) {
    fail("BASE_MISMATCH", "the base has other classes than the model: give one with the same");
  }
  return isNew;
}

/** Seals the bytes again, because they may be the caller's own. */
export function recordBase(store: Store, base: Store): void {
  store.settings.baseChecksum = identityOf(base);
  store.parts.options.set(changedSettings(store).values);
  seal(store.bytes);
}
