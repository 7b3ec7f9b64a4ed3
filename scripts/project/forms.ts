import { KilolearnError } from "../../src/errors.js";
import type { Declaration } from "../../src/memory/layout.js";
import type { Model } from "../../src/models/model.js";

/** How to use one form of a method: see test/common/drivers.js. */
export interface Driver {
  options: Record<string, unknown>;
  create(options: object): Model;
  feed(model: Model, from: number, to: number): void;
  read(model: Model): unknown;
}

export type Form = [title: string, method: Declaration, driver: Driver];

/** Every form of every method, or of those in `METHODS`. */
export const forms: Form[] = (
  await import(new URL("../../test/common/drivers.js", import.meta.url).href)
).forms;

/** A new model with this budget, or with the first of its doubles that is enough. */
export function smallModel(driver: Driver, budget: number): Model {
  try {
    return driver.create({ ...driver.options, budget, seed: 7 });
  } catch (error) {
    if (!(error instanceof KilolearnError && error.code === "BUDGET_TOO_SMALL")) throw error;
    return smallModel(driver, 2 * budget);
  }
}
