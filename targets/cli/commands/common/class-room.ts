import { fail, KilolearnError } from "../../../../src/errors.js";
import type { Classifier } from "../../../../src/models/classifier.js";
import type { Label } from "../../../../src/models/labels.js";
import type { Regressor } from "../../../../src/models/regressor.js";

// Classes share a budget, and so do their names: what to tell a user when either runs short.

/** A model with fewer bytes than this for each class is cramped. A KiB for each is worth a try. */
const CRAMPED_BYTES = 256;
const LIBRARY_CURE = "raise labelBytes";

/** A budget worth trying, if a model's own leaves each of its classes little. */
export function roomierBudget(model: Classifier | Regressor): string | undefined {
  const { budgetBytes } = model.memory();
  const { outputs } = model;
  const isCramped = outputs > 1 && !!budgetBytes && budgetBytes < CRAMPED_BYTES * outputs;
  return isCramped ? `${2 ** Math.ceil(Math.log2(outputs))}KiB` : undefined;
}

/** Calls `learn`. If the names of new classes do not fit, the refusal says what would. */
export function withRoomAdvice(model: Classifier, labels: Label[], learn: () => void): void {
  try {
    learn();
  } catch (error) {
    if (!(error instanceof KilolearnError && error.message.endsWith(LIBRARY_CURE))) throw error;
    const sizes = [...model.classes, ...labels].map((label) =>
      Buffer.byteLength(JSON.stringify([label])),
    );
    const labelBytes = Math.max(2, model.outputs) * sizes.reduce((a, b) => Math.max(a, b));
    const cure = `train a new model with --set labelBytes=${labelBytes}`;
    fail(error.code, error.message.slice(0, -LIBRARY_CURE.length) + cure);
  }
}
