import { areFieldsConsistent, dropCopiedKinds } from "../features/fields.js";
import type { Engine } from "../memory/blueprint.js";
import { MODEL_OPTIONS, OTHER, REGRESSION } from "../memory/layout.js";
import { requireConsistent } from "../memory/snapshot.js";
import type { Store } from "../memory/store.js";
import { areNamesConsistent } from "../structures/name-pool.js";
import { Classifier } from "./classifier.js";
import { checkBase, recordBase, requireConsistentLearner } from "./consistency.js";
import type { Model, Standalone } from "./model.js";
import { Regressor } from "./regressor.js";

function requireStandaloneSettings(method: Standalone, { task, settings }: Store): void {
  const plain = MODEL_OPTIONS.every(
    ({ name, initial }) =>
      name === "fieldBytes" ||
      method.modelOptions?.includes(name) ||
      method.options.some((own) => own.name === name) ||
      settings[name] === initial,
  );
  requireConsistent(task === OTHER && plain, "options");
}

/** Checks a store that came from a snapshot, and has its method wrap it. That checks the base's kind. */
export function restoreStandalone(
  store: Store,
  engine: Engine,
  base: Model | undefined,
  rebase: boolean,
): Model {
  const method = store.method as Standalone;
  const names = store.parts.names as Uint8Array | undefined;
  requireStandaloneSettings(method, store);
  requireConsistent(!names || areNamesConsistent(names), "names");
  const isMoved = checkBase(store, base?.store, rebase);
  const model = method.wrap(store, engine, base);
  if (isMoved && base) recordBase(store, base.store);
  return model;
}

/** Checks a store that came from a snapshot, and wraps it as a classifier or a regressor. */
export function restore(
  store: Store,
  engine: Engine,
  base: Classifier | Regressor | undefined,
  rebase: boolean,
): Model {
  requireConsistentLearner(store);
  const { fields, names } = store.parts as Record<string, Uint8Array | undefined>;
  requireConsistent(!fields || areFieldsConsistent(fields), "fields");
  requireConsistent(!names || areNamesConsistent(names), "names");
  if (checkBase(store, base?.store, rebase) && base) {
    if (fields) dropCopiedKinds(fields);
    recordBase(store, base.store);
  }
  return store.task === REGRESSION
    ? new Regressor(store, engine, base as Regressor)
    : new Classifier(store, engine, base as Classifier);
}
