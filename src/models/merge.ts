import { fail } from "../errors.js";
import type { MergeSources, Method } from "../learners/learner.js";
import { mergePacked } from "../learners/packed/merge.js";
import { personal } from "../learners/personal/index.js";
import { mergePersonal } from "../learners/personal/merge.js";
import { mergeHashing } from "../learners/sketches/hashing.js";
import { mergeAwm } from "../learners/sketches/merge-awm.js";
import { mergeWm } from "../learners/sketches/wm.js";
import { requireKnownOptions } from "../memory/blueprint.js";
import { identityOf } from "../memory/identity.js";
import { formatOf } from "../memory/layout.js";
import { openStore, saveStore } from "../memory/snapshot.js";
import { allocate, type Store } from "../memory/store.js";
import { Classifier } from "./classifier.js";
import { migrate } from "./migration.js";
import { nameKeeper, namePoolOf } from "./names.js";

export interface MergeOptions {
  /** The model that all of them were copies of at first. Its examples then count once. */
  ancestor?: Classifier;
}

/**
 * Each fills a new store's own parts. They are listed here and not on the methods, so that a
 * program that never merges does not carry them.
 */
const MERGERS: Record<string, (into: Store, sources: MergeSources) => void> = {
  packed: mergePacked,
  awm: mergeAwm,
  wm: mergeWm,
  hashing: mergeHashing,
};

function isPersonalPart({ store }: Classifier): boolean {
  return store.method.code === personal.code;
}

function differenceBetween(a: Classifier, b: Classifier): string | undefined {
  const differs = (read: (model: Classifier) => unknown): boolean =>
    JSON.stringify(read(a)) !== JSON.stringify(read(b));
  if (a.method !== b.method) return `methods (${a.method} and ${b.method})`;
  if (a.seed !== b.seed) return `seeds (${a.seed} and ${b.seed})`;
  if (differs((model) => model.classes)) return "classes";
  if (differs((model) => model.fields)) return "fields";
  if (differs((model) => model.base && identityOf(model.base.store))) return "bases";
  // A part from the first release has another layout and a copy of its base's fields. It is converted.
  const isMixed = isPersonalPart(a) !== isPersonalPart(b);
  const free = isMixed ? ["baseChecksum", "fieldBytes"] : ["baseChecksum"];
  const setting = Object.keys(a.store.settings).find(
    (name) => !free.includes(name) && differs((model) => model.store.settings[name]),
  );
  if (setting) return `values of ${setting}`;
  return differs((model) => (isMixed ? model.store.bytes.length : model.memory().parts))
    ? `shapes (${a.store.bytes.length} and ${b.store.bytes.length} bytes)`
    : undefined;
}

function requireMergeable(models: readonly Classifier[], ancestor: Classifier | undefined): void {
  const all = Array.isArray(models)
    ? [...models, ...(ancestor === undefined ? [] : [ancestor])]
    : [];
  if (!models?.length || all.length === 0 || !all.every((model) => model instanceof Classifier)) {
    fail("INVALID_OPTION", "merge() takes a list of one or more classifiers");
  }
  for (const model of all) {
    model.link?.requireUnchanged();
    const difference = differenceBetween(all[0], model);
    if (difference)
      fail(
        "MODEL_MISMATCH",
        `the models have different ${difference}: merge models that were made with the same options`,
      );
    if (ancestor && model.examples < ancestor.examples) {
      fail(
        "MODEL_MISMATCH",
        "a model has learned fewer examples than the ancestor, so it did not grow from it",
      );
    }
  }
  if (!MERGERS[all[0].method] && !isPersonalPart(all[0])) {
    fail(
      "UNSUPPORTED",
      `${all[0].method} models cannot be merged: use one of ${Object.keys(MERGERS).join(", ")}`,
    );
  }
}

/** A migrated copy, if the model is of an earlier format. */
function upToDate({ store }: Classifier): Store {
  if (store.format === formatOf(store)) return store;
  const copy = openStore(saveStore(store), [store.method], false);
  migrate(copy);
  return copy;
}

function keepNames(merged: Classifier, models: readonly Classifier[]): void {
  const keeper = nameKeeper(merged);
  for (const model of models) {
    namePoolOf(model)?.each((id, name) => {
      if (keeper?.wants(id)) keeper.hear(id, name);
    });
  }
}

/** A new model that averages classifiers of one shape and seed, each by the examples it learned. */
export function merge<Merged extends Classifier>(
  models: readonly Merged[],
  options: MergeOptions = {},
): Merged {
  requireKnownOptions("merge()", options, ["ancestor"]);
  const ancestor = options.ancestor;
  requireMergeable(models, ancestor);
  const inherited = ancestor?.examples ?? 0;
  const learned = models.reduce((sum, model) => sum + model.examples - inherited, 0);
  const first = (models.find(isPersonalPart) ?? models[0]).store;
  const into: Store = allocate({ ...first, settings: { ...first.settings } });
  for (const name of ["labels", "fields", "asking"]) into.parts[name]?.set(first.parts[name]);
  into.examples[0] = inherited + learned;
  const method = first.method as Method;
  method.initialise?.(into);
  (method.code === personal.code ? mergePersonal : MERGERS[method.name])(into, {
    stores: models.map(upToDate),
    shares: models.map((model) =>
      learned > 0 ? (model.examples - inherited) / learned : 1 / models.length,
    ),
    ancestor: ancestor && upToDate(ancestor),
  });
  const merged = new Classifier(into, models[0].engine, models[0].base);
  keepNames(merged, models);
  return merged as Merged;
}
