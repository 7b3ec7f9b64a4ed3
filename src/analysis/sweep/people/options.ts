import { fail } from "../../../errors.js";
import { type Budget, parseBudget } from "../../../memory/budget.js";
import { readOption, whole } from "../../../memory/options.js";
import type { MethodDescription } from "../../../models/library.js";
import { contendersOf } from "../methods.js";
import { readSweepOptions, type SweepOptions } from "../options.js";

/** `methods` names that of the base, and `budgets` are those of the personal part. */
export interface PeopleOptions extends SweepOptions {
  /** Of the base, and of the model from scratch. */
  baseBudget?: Budget;
  /** The counts of a person's examples to measure after. */
  after?: number[];
}

const USUAL_COUNTS = [5, 20, 100];
const COUNT_MAX = 10000;

export function readPeopleOptions(given: PeopleOptions, known: MethodDescription[]) {
  const { baseBudget = "32KiB", after, ...shared } = given;
  const {
    methods = ["packed"],
    budgets = [512, "1KiB", "2KiB", "4KiB"],
    memory = "128MiB",
  } = given;
  const settled = readSweepOptions({ ...shared, methods, budgets, memory });
  const [contender, other] = contendersOf(settled, known);
  if (other) fail("INVALID_OPTION", "a sweep by person has one method, for the base: give one");
  const counts = after?.map((count) => readOption(whole("after", 1, 1, COUNT_MAX), count));
  return {
    ...settled,
    contender,
    baseBudget: parseBudget(baseBudget, "baseBudget"),
    counts: [...new Set(counts ?? USUAL_COUNTS)].sort((a, b) => a - b),
    areCountsAsked: after !== undefined,
  };
}

export type SettledPeople = ReturnType<typeof readPeopleOptions>;
