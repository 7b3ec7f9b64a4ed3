import type { Evaluation } from "../../evaluation.js";
import type { SweepResult } from "../result.js";

export type Metric = SweepResult["metric"] | "auc";

/** The base alone, the base with a personal part, or a model of the person's examples alone. */
export interface Entrant {
  model: "base" | "personal" | "scratch";
  budgetBytes: number;
}

/** An entrant that has learned a person's first examples. */
export interface Stage extends Entrant {
  after: number;
}

export interface PersonResult {
  person: string;
  /** The share of the later examples whose class is not among the first ones. */
  unseenShare: number;
  /** Of the base and then of every stage, on the same later examples. */
  runs: (Stage & Evaluation)[];
}

/** How much better one thing is than another, person by person. */
export interface Gain {
  /** The mean. Above 0 is better, whatever the metric. */
  gain: number;
  /** Half the width of the gain's 95% confidence interval. */
  margin: number;
  /** How many people gain, and how many lose. */
  better: number;
  worse: number;
}

/** The mean over the people, and the gain over the base alone. */
export interface StageRow extends Stage, Gain {
  mean: number;
}

export interface Comparison {
  metric: Metric;
  /** How many people it counts. AUC needs both classes among a person's later examples. */
  people: number;
  base: number;
  rows: StageRow[];
  /** The smallest personal part that is about as good as the best. */
  budgetBytes: number;
  /** The counts of examples after which that part is clearly better than the base, or worse. */
  helps: number[];
  harms: number[];
  /** Those after which a model from scratch is clearly better than both. */
  scratchWins: number[];
}

export interface PeopleResult {
  method: string;
  options: Record<string, unknown>;
  baseBudgetBytes: number;
  examples: number;
  /** Those that name no person. They teach every base. */
  unnamedExamples: number;
  /** How many people were told apart, and whether the data has more. */
  people: number;
  hasMorePeople: boolean;
  /** The counts of examples tried, and those that too few people have. */
  after: number[];
  outOfReach: number[];
  /** The sizes of a personal part that cannot run. */
  refused: { budgetBytes: number; status: "too-small"; reason: string }[];
  /** By error, and for two classes also by AUC. */
  comparisons: Comparison[];
  tested: PersonResult[];
}
