import { fail, show } from "../errors.js";
import { encodeFields } from "../features/fields.js";
import type { Method } from "../learners/learner.js";
import { DEFAULT_BUDGET_BYTES, draft } from "../memory/blueprint.js";
import { parseBudget } from "../memory/budget.js";
import { identityOf } from "../memory/identity.js";
import { arrange, BINARY, type Blueprint, MULTICLASS, REGRESSION } from "../memory/layout.js";
import { allocate, type Store } from "../memory/store.js";
import type { Classifier } from "./classifier.js";
import { methodOn } from "./consistency.js";
import { labelsOfBase, planLabels } from "./labels.js";
import type { ClassifierOptions, RegressorOptions } from "./option-types.js";
import type { Regressor } from "./regressor.js";

/** A blueprint, and what its `labels` and `fields` parts start with. */
export interface Recipe {
  blueprint: Blueprint;
  labels: ArrayLike<number>;
  fields: ArrayLike<number>;
}

export const TASK_NAMES: Record<number, string> = {
  [BINARY]: "two classes",
  [MULTICLASS]: "many classes",
  [REGRESSION]: "regression",
};
const REGRESSOR_OPTIONS = ["names", "fields", "source", "base"];
const CLASSIFIER_OPTIONS = [
  ...REGRESSOR_OPTIONS,
  "classes",
  "classesMax",
  "labelBytes",
  "labelShare",
];
const NAME_BYTES_MIN = 64;

type NameOptions = Pick<RegressorOptions, "names">;

export function nameBytesOf({ names }: NameOptions): number {
  if (names === undefined || names === false || names === 0) return 0;
  if (names === true) return NAME_BYTES_MIN;
  const bytes = parseBudget(names, "names");
  if (bytes < NAME_BYTES_MIN) {
    fail(
      "INVALID_OPTION",
      `names is ${show(names)}: give true, or at least ${NAME_BYTES_MIN} bytes`,
    );
  }
  return bytes;
}

/** `names: true` takes an eighth of the budget, but never what the method's smallest form needs. */
export function withShareForNames(blueprint: Blueprint, { names }: NameOptions): Blueprint {
  if (names !== true) return blueprint;
  const budgetBytes = blueprint.budgetBytes || DEFAULT_BUDGET_BYTES;
  const spareBytes = budgetBytes - arrange({ ...blueprint, budgetBytes: 0 }).totalBytes;
  const share = Math.min(budgetBytes >> 3, NAME_BYTES_MIN + (spareBytes & ~7));
  blueprint.settings.nameBytes = Math.max(NAME_BYTES_MIN, share);
  return blueprint;
}

function requireTask(method: Method, task: number): void {
  if (!method.tasks.includes(task)) {
    fail("UNSUPPORTED", `${method.name} is not for ${TASK_NAMES[task]}: try packed`);
  }
}

export function regressorRecipe(
  method: Method,
  options: RegressorOptions,
  base?: Regressor,
): Recipe {
  requireTask(method, REGRESSION);
  const fields = encodeFields(options, base !== undefined);
  const settings = {
    nameBytes: nameBytesOf(options),
    fieldBytes: fields.length,
    baseChecksum: base ? identityOf(base.store) : -1,
  };
  return {
    blueprint: withShareForNames(
      draft(methodOn(method, base?.store), REGRESSION, options, settings, REGRESSOR_OPTIONS),
      options,
    ),
    labels: [],
    fields,
  };
}

export function classifierRecipe(
  method: Method,
  options: ClassifierOptions,
  base?: Classifier,
): Recipe {
  const labels = base ? labelsOfBase(base.store, options) : planLabels(options);
  const task = labels.classesMax > 0 ? MULTICLASS : BINARY;
  requireTask(method, task);
  const fields = encodeFields(
    { ...options, fields: options.fields ?? undefined },
    base !== undefined,
  );
  const settings = {
    classesMax: labels.classesMax,
    labelBytes: labels.labelBytes,
    fieldBytes: fields.length,
    nameBytes: nameBytesOf(options),
    baseChecksum: base ? identityOf(base.store) : -1,
    labelShare: options.labelShare ?? 0,
  };
  return {
    blueprint: withShareForNames(
      draft(methodOn(method, base?.store), task, options, settings, CLASSIFIER_OPTIONS),
      options,
    ),
    labels: labels.bytes,
    fields,
  };
}

export function build({ blueprint, labels, fields }: Recipe): Store {
  const store = allocate(blueprint);
  store.parts.labels?.set(labels);
  store.parts.fields?.set(fields);
  (blueprint.method as Method).initialise?.(store);
  return store;
}
