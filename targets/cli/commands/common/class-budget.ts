import { FEW_CLASSES_MAX } from "../../../../src/formats/classes.js";
import { attempt } from "../../../../src/formats/rows.js";
import { DEFAULT_BUDGET_BYTES } from "../../../../src/memory/blueprint.js";
import type { Classifier } from "../../../../src/models/classifier.js";
import type { ClassifierOptions } from "../../../../src/models/option-types.js";
import type { Regressor } from "../../../../src/models/regressor.js";
import { plan } from "../../../entries/index.js";
import { note } from "../../system/terminal.js";

// Classes share a budget, so many of them may need more than the default.

const KIB = 1024;
/** With less than the first for each class, a model is cramped, and the second is worth a try. */
const CRAMPED_BYTES = 256;
const ROOMY_BYTES = 1024;

function roomyBudget(classes: number): string {
  return `${2 ** Math.ceil(Math.log2((classes * ROOMY_BYTES) / KIB))}KiB`;
}

/** A budget for a new model that was given none, if the default cannot hold its classes. */
export function budgetForClasses(options: ClassifierOptions): `${number}KiB` | undefined {
  const classes = options.classesMax ?? options.classes?.length ?? 0;
  if (classes <= FEW_CLASSES_MAX || attempt(() => plan(options))) return undefined;
  const budget = roomyBudget(classes) as `${number}KiB`;
  if (!attempt(() => plan({ ...options, budget }))) return undefined;
  note(
    `  budget: ${budget}, as ${classes} classes do not fit in ${DEFAULT_BUDGET_BYTES / KIB}KiB (--budget sets another)`,
  );
  return budget;
}

/** A budget worth trying, if a model's own leaves each of its classes little. */
export function roomierBudget(model: Classifier | Regressor): string | undefined {
  const { budgetBytes } = model.memory();
  const isCramped =
    model.outputs > 1 && !!budgetBytes && budgetBytes < CRAMPED_BYTES * model.outputs;
  return isCramped ? roomyBudget(model.outputs) : undefined;
}
