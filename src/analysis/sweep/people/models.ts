import { KilolearnError } from "../../../errors.js";
import type { Batch } from "../../../models/batch.js";
import type { Classifier } from "../../../models/classifier.js";
import type { Library } from "../../../models/library.js";
import type { Regressor } from "../../../models/regressor.js";
import { evaluator } from "../../evaluation.js";
import { batchOf, type PlacedExample } from "./examples.js";
import type { SettledPeople } from "./options.js";
import type { Entrant, PeopleResult, PersonResult } from "./result.js";
import { GROUPS, type Person } from "./roster.js";

type Learning = Classifier | Regressor;

function teach(model: Learning, examples: PlacedExample[]): void {
  model.learnBatch(batchOf(examples) as Batch<number>);
}

function unseenShareOf(first: PlacedExample[], later: PlacedExample[]): number {
  const seen = new Set(first.map(({ label }) => label));
  return later.filter(({ label }) => !seen.has(label)).length / later.length;
}

/** The base of each group, and what is tried on the people whom it has not seen. */
export class Models {
  readonly refused: PeopleResult["refused"] = [];
  private readonly library: Library;
  private readonly settled: SettledPeople;
  private readonly bases: Learning[];
  private readonly entrants: Entrant[];

  /** Refuses now what would otherwise be refused once all the data had been read. */
  constructor(library: Library, settled: SettledPeople) {
    this.library = library;
    this.settled = settled;
    this.bases = Array.from({ length: GROUPS }, () => this.fromScratch());
    this.entrants = [
      ...settled.budgets
        .filter((budget) => this.isRoomEnough(budget))
        .map((budgetBytes): Entrant => ({ model: "personal", budgetBytes })),
      { model: "scratch", budgetBytes: settled.baseBudget },
    ];
  }

  /** `groups` has for each example the group whose base leaves it out. */
  teachBases(examples: PlacedExample[], groups: (number | undefined)[]): void {
    for (const [group, base] of this.bases.entries()) {
      teach(
        base,
        examples.filter((_, i) => groups[i] !== group),
      );
    }
  }

  tryOn(person: Person, counts: number[]): PersonResult {
    const base = this.bases[person.group];
    const { first, later } = person.split(Math.max(...counts));
    const test = batchOf(later);
    const run = (model: Learning, entrant: Entrant, after: number) => {
      const held = evaluator(model);
      held.testBatch(test);
      return { ...entrant, after, ...held.report() };
    };
    const alone = run(base, { model: "base", budgetBytes: this.settled.baseBudget }, 0);
    const runs = this.entrants.flatMap((entrant) => {
      const isPersonal = entrant.model === "personal";
      const model = isPersonal ? this.partOn(base, entrant.budgetBytes) : this.fromScratch();
      return counts.map((after, i) => {
        teach(model, first.slice(counts[i - 1] ?? 0, after));
        return run(model, entrant, after);
      });
    });
    const unseenShare = this.settled.regression ? 0 : unseenShareOf(first, later);
    return { person: person.name, unseenShare, runs: [alone, ...runs] };
  }

  private make(options: Record<string, unknown>): Learning {
    const { library, settled } = this;
    return settled.regression ? library.regressor(options) : library.classifier(options);
  }

  private fromScratch(): Learning {
    const { contender, forModels, baseBudget } = this.settled;
    return this.make({
      ...forModels,
      ...contender.options,
      method: contender.method,
      budget: baseBudget,
    });
  }

  private partOn(base: Learning, budget: number): Learning {
    return this.make({ base, budget, engine: this.settled.forModels.engine });
  }

  /** Throws if not even the largest budget is. */
  private isRoomEnough(budgetBytes: number): boolean {
    try {
      this.partOn(this.fromScratch(), budgetBytes);
      return true;
    } catch (error) {
      const isTooSmall = error instanceof KilolearnError && error.code === "BUDGET_TOO_SMALL";
      if (!isTooSmall || budgetBytes === this.settled.budgets.at(-1)) throw error;
      this.refused.push({ budgetBytes, status: "too-small", reason: error.message });
      return false;
    }
  }
}
