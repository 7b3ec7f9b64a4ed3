import type { Engine } from "../../memory/blueprint.js";
import type { Feature } from "../../models/explanations.js";
import type { Label } from "../../models/labels.js";
import type { Evaluation } from "../evaluation.js";

export type LabelledFeature = Feature & { label?: Label };

/** Over the seeds. */
export interface Spread {
  median: number;
  min: number;
  max: number;
}

/** One model's pass over the data. */
export interface SweepRun extends Evaluation {
  seed: number;
  recovery: number | null;
  learnMs: number;
}

/** A method at a budget. */
export interface SweepCombination {
  /** The method, with the options that were given for it alone. */
  name: string;
  method: string;
  /** The method's own options, as far as they were given. */
  options: Record<string, unknown>;
  /** `null` for the method that has no budget. */
  budgetBytes: number | null;
}

export interface MeasuredRow extends SweepCombination {
  status: "ok";
  /** The size of the model's buffer at the end. */
  totalBytes: number;
  engine: Engine;
  /** The online error, in the sweep's `metric`. */
  error: Spread;
  /** The error of the heaviest weights against the same learner unbounded: 1 is perfect. */
  recovery: Spread | null;
  /** Why there is no recovery error. */
  reason: string | null;
  examplesPerSecond: number | null;
  /** The ten heaviest features of the first seed's model. */
  top: LabelledFeature[];
  runs: SweepRun[];
}

export interface RefusedRow extends SweepCombination {
  status: "too-small" | "unsupported";
  reason: string;
}

export type SweepRow = MeasuredRow | RefusedRow;

export interface SweepResult {
  metric: "errorRate" | "rmse";
  examples: number;
  /** An estimate of how many different features there are, good to about 0.1%. */
  features: number;
  /** The error of always predicting the commonest label, or the mean. */
  baseline: number;
  seeds: number[];
  /** How many of the heaviest weights the recovery error compares. */
  recoveryTop: number;
  /** How many times the data was read. */
  passes: number;
  within: number;
  /** The most error that counts as `within` the best. */
  errorMax: number;
  /** The row with the least error. */
  best: MeasuredRow;
  /** The row with the smallest budget that is `within` the best, if any is. */
  smallest: MeasuredRow | null;
  /** A row that would be `smallest`, but names no features and gains no more than noise. */
  passedOver?: MeasuredRow;
  rows: SweepRow[];
}
