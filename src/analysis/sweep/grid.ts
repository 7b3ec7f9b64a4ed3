import { fail, KilolearnError } from "../../errors.js";
import type { Library } from "../../models/library.js";
import { type Contender, contendersOf, keepsIds, referenceOf, UNBOUNDED } from "./methods.js";
import type { Settled } from "./options.js";
import type { SweepCombination } from "./result.js";
import { Trial } from "./trial.js";

/** A combination with a trial for each seed, or the reason why it cannot run. */
export interface PlannedRow {
  combination: SweepCombination;
  trials: Trial[];
  refusal?: KilolearnError;
}

export interface Grid {
  plannedRows: PlannedRow[];
  /** A reference is never in an earlier pass than a trial that is compared with it. */
  passes: Trial[][];
}

/** The most that an evaluator holds. */
const EVALUATOR_BYTES = 131072;
/** Below this a reference is of no use, and larger memory is the better cure. */
const REFERENCE_BYTES_MIN = 1048576;

class Planner {
  /** Each different model once, so that a reference is shared, and may be a row as well. */
  readonly trials = new Map<string, Trial>();
  private readonly library: Library;
  private readonly settled: Settled;

  constructor(library: Library, settled: Settled) {
    this.library = library;
    this.settled = settled;
  }

  row(contender: Contender, budgetBytes: number | null): PlannedRow {
    const { seeds } = this.settled;
    const names = keepsIds(contender.method) && this.settled.names;
    const combination = { ...contender, budgetBytes };
    try {
      const budget = budgetBytes ?? undefined;
      const trials = seeds.map((seed) => this.trial(contender, { budget, seed, names }));
      for (const trial of trials) trial.isRow = true;
      trials[0].showsNames = true;
      return { combination, trials };
    } catch (refusal) {
      if (!(refusal instanceof KilolearnError)) throw refusal;
      return { combination, trials: [], refusal };
    }
  }

  addReferences({ combination, trials }: PlannedRow): void {
    const reference = referenceOf(combination, this.library.methods());
    const budget = this.settled.referenceBudget;
    for (const trial of trials) {
      try {
        if (typeof reference === "string") trial.recovery = reference;
        else this.trial(reference, { budget, seed: trial.options.seed }).compared.add(trial);
      } catch (refusal) {
        if (!(refusal instanceof KilolearnError)) throw refusal;
        trial.recovery = `its reference cannot run: ${refusal.message}`;
      }
    }
  }

  private trial({ method, options: own }: Omit<Contender, "name">, rest: object): Trial {
    const { forModels, regression, names, referenceBudget } = this.settled;
    // The unbounded method's weights depend on neither a budget nor a seed, so one model serves.
    const same = method === UNBOUNDED && { budget: undefined, seed: 1, names };
    const options = { ...forModels, ...own, method, ...rest, ...same };
    const key = JSON.stringify(Object.entries(options).sort(([a], [b]) => (a < b ? -1 : 1)));
    if (!this.trials.has(key)) {
      const { budgetBytes, totalBytes } = this.library.plan({ ...options, regression });
      const bytes = budgetBytes === null ? referenceBudget : totalBytes;
      this.trials.set(key, new Trial(options, bytes + EVALUATOR_BYTES));
    }
    return this.trials.get(key) as Trial;
  }
}

function splitIntoPasses(trials: Trial[], memory: number): Trial[][] {
  const isReference = (trial: Trial): number => Number(trial.compared.size > 0);
  // Seed by seed, so that the engine's warming up slows one seed of a row and not its median.
  const seedOf = ({ options }: Trial): number => options.seed as number;
  trials.sort((a, b) => isReference(a) - isReference(b) || seedOf(a) - seedOf(b));
  const passes: Trial[][] = [];
  let free = 0;
  for (const trial of trials) {
    if (trial.plannedBytes > free) {
      passes.push([]);
      free = memory;
    }
    passes[passes.length - 1].push(trial);
    free -= trial.plannedBytes;
  }
  return passes;
}

/** Plans every model without making any. Data that can be read only once gets smaller references. */
export function planGrid(library: Library, settled: Settled, rereadable: boolean): Grid {
  const planner = new Planner(library, settled);
  const plannedRows = contendersOf(settled, library.methods()).flatMap((contender) =>
    (contender.method === UNBOUNDED ? [null] : settled.budgets).map((budgetBytes) =>
      planner.row(contender, budgetBytes),
    ),
  );
  if (planner.trials.size === 0) throw plannedRows.at(-1)?.refusal;
  for (const row of plannedRows) planner.addReferences(row);
  const passes = splitIntoPasses([...planner.trials.values()], settled.memory);
  if (rereadable || passes.length === 1) return { plannedRows, passes };
  if (settled.referenceBudget <= REFERENCE_BYTES_MIN) {
    fail(
      "LIMIT_EXCEEDED",
      `the models need more than ${settled.memory} bytes together, and the data can be read only once: allow more memory, sweep fewer models, or give data that can be read again`,
    );
  }
  return planGrid(library, { ...settled, referenceBudget: settled.referenceBudget >> 1 }, false);
}
