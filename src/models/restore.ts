import { fail } from "../errors.js";
import { areFieldsConsistent, dropCopiedKinds } from "../features/fields.js";
import type { Method } from "../learners/learner.js";
import type { Engine } from "../memory/blueprint.js";
import { seal } from "../memory/checksum.js";
import { changedSettings, MODEL_OPTIONS, MULTICLASS, OTHER, REGRESSION } from "../memory/layout.js";
import { requireConsistent } from "../memory/snapshot.js";
import type { Store } from "../memory/store.js";
import { areNamesConsistent } from "../structures/name-pool.js";
import { isTargetScaleConsistent } from "../structures/target-scale.js";
import { Classifier } from "./classifier.js";
import { identityOf, isBaseOf } from "./identity.js";
import { areLabelsConsistent, Labels } from "./labels.js";
import type { Model, Standalone } from "./model.js";
import { Regressor } from "./regressor.js";

function requireTaskFitsSettings(store: Store): void {
  const { task, settings } = store;
  const method = store.method as Method | Standalone;
  if (method.kind === "standalone") {
    const plain = MODEL_OPTIONS.every(
      ({ name, initial }) =>
        name === "fieldBytes" ||
        method.options.some((own) => own.name === name) ||
        settings[name] === initial,
    );
    requireConsistent(task === OTHER && plain, "options");
    return;
  }
  requireConsistent(method.tasks.includes(task), "header fields");
  const classes =
    task === MULTICLASS
      ? settings.classesMax > 2 && settings.labelBytes > 0
      : settings.classesMax === 0;
  requireConsistent(classes && !(task === REGRESSION && settings.baseChecksum >= 0), "options");
}

function requireItsBase(store: Store, base: Classifier | undefined, rebase: boolean): void {
  const personal = store.settings.baseChecksum >= 0;
  if (personal && !base) {
    fail("BASE_MISMATCH", "this snapshot is the personal part of a model: give its base too");
  }
  if (base && !personal) fail("BASE_MISMATCH", "this snapshot was not built on a base: give none");
  if (base && !rebase && !isBaseOf(store, base)) {
    fail(
      "BASE_MISMATCH",
      "this snapshot was built on another base: give that one, or rebase: true to move it",
    );
  }
}

/** A personal model can move to another base only if their scores mean the same classes. */
function requireSameClasses(store: Store, base: Classifier): void {
  const { classes } = new Labels(store.parts.labels as Uint8Array, store.outputs);
  if (store.outputs !== base.outputs || base.classes.some((label, i) => classes[i] !== label)) {
    fail("BASE_MISMATCH", "the base has other classes than the model: give one with the same");
  }
}

/** Seals the bytes again, because they may be the caller's own. */
function moveToBase(store: Store, base: Classifier): void {
  if (store.parts.fields) dropCopiedKinds(store.parts.fields as Uint8Array);
  store.settings.baseChecksum = identityOf(base);
  store.parts.options.set(changedSettings(store).values);
  seal(store.bytes);
}

/** Checks a store that came from a snapshot, and wraps it as the kind of model that it is. */
export function restore(
  store: Store,
  engine: Engine,
  base: Classifier | undefined,
  rebase: boolean,
): Model {
  requireTaskFitsSettings(store);
  requireItsBase(store, base, rebase);
  if (store.task === OTHER) return (store.method as Standalone).wrap(store, engine);
  const { labels, fields, names } = store.parts as Record<string, Uint8Array | undefined>;
  requireConsistent(!labels || areLabelsConsistent(labels, Math.max(2, store.outputs)), "labels");
  requireConsistent(!fields || areFieldsConsistent(fields), "fields");
  requireConsistent(!names || areNamesConsistent(names), "names");
  const scale = store.parts.targetScale as Float64Array | undefined;
  requireConsistent(!scale || isTargetScaleConsistent(scale), "target scale");
  const learner = (store.method as Method).open(store);
  requireConsistent(learner.isConsistent(), `${store.method.name} state`);
  if (base) {
    requireSameClasses(store, base);
    if (!isBaseOf(store, base)) moveToBase(store, base);
  }
  return store.task === REGRESSION
    ? new Regressor(store, engine)
    : new Classifier(store, engine, base);
}
