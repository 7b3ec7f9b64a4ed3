import { fail } from "../errors.js";
import { type LayoutRequest, REGRESSION } from "../memory/layout.js";
import { choice } from "../memory/options.js";

/** For a method that both classifies and regresses. */
export const LOSS = choice("loss", ["auto", "logistic", "squared", "huber"]);
export const AUTO = 0;
export const LOGISTIC = 1;
export const HUBER = 3;

export function requireLossOfTask({ settings, task }: LayoutRequest): void {
  if (settings.loss === AUTO || (settings.loss === LOGISTIC) !== (task === REGRESSION)) return;
  fail(
    "INVALID_OPTION",
    "loss must be logistic for a classifier, squared or huber for a regressor",
  );
}
