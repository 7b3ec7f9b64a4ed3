import type { Evaluation } from "../../../../src/analysis/evaluation.js";
import { countText, percentText, rounded } from "../../../../src/analysis/figures.js";
import { DOUBT_LEVELS, type Doubt } from "../../../../src/formats/doubts.js";

/** A model's errors on a file, beside that of the best constant guess for the same file. */
export interface Measured extends Evaluation {
  /** An error rate or an RMSE, whichever the model has. */
  baseline: number;
  /** The RMSE without the first example, for which a new model can only say 0. */
  laterRmse?: number;
}

/** What is known of a run that could explain a poor model. */
export interface Circumstances {
  doubts: Doubt[];
  /** Whether the file comes in long runs of one label. */
  isSorted: boolean;
  /** A budget to try, if this one leaves each class few weights. */
  roomierBudget?: string;
}

export interface Verdict {
  beatsBaseline: boolean;
  text: string;
  /** The likeliest cause and the flag to try. */
  advice?: string;
}

/** A lead of fewer standard errors may be luck. */
const STANDARD_ERRORS = 2;
const FEW_EXAMPLES = 100;
const USEFUL_AUC = 0.65;
/** Above this share of the RMSE, the first example's part is worth telling. */
const FIRST_EXAMPLE_SHARE = 0.1;

/** `laterRmse`, from the RMSE of all examples and the error on the first. */
export function rmseAfterFirst({ rmse, examples }: Evaluation, firstError: number) {
  if (rmse === null || examples < 2) return undefined;
  return Math.sqrt(Math.max(0, rmse * rmse * examples - firstError * firstError) / (examples - 1));
}

function beatsBaseline({ errorRate, rmse, laterRmse, baseline, examples }: Measured): boolean {
  const spread = errorRate === null ? baseline / Math.SQRT2 : Math.sqrt(baseline * (1 - baseline));
  const error = errorRate ?? laterRmse ?? (rmse as number);
  return error < baseline - (STANDARD_ERRORS * spread) / Math.sqrt(examples);
}

function comparisonOf({ errorRate, rmse, laterRmse, baseline }: Measured): string {
  if (errorRate !== null) return `error ${percentText(errorRate)} against ${percentText(baseline)}`;
  const all = rmse as number;
  const isFirstLarge = laterRmse !== undefined && laterRmse < (1 - FIRST_EXAMPLE_SHARE) * all;
  const own = isFirstLarge ? `${rounded(laterRmse, 4)} after the first example` : rounded(all, 4);
  return `RMSE ${own} against ${rounded(baseline, 4)}`;
}

function crampedText(budget: string): string {
  return `the budget leaves each class few weights: try --budget ${budget}`;
}

function likeliestCause(judged: Measured, learned: Measured, known: Circumstances): string {
  const [likely, possible, hunch] = DOUBT_LEVELS.map(
    (level) => known.doubts.find((doubt) => doubt.level === level)?.text,
  );
  if (known.isSorted) return "the file is sorted by label: try --shuffle";
  if (judged !== learned && beatsBaseline(learned)) {
    return (
      likely ??
      "the model does better on its own file, so the test file differs or the rows drift: try --shuffle"
    );
  }
  if (judged.baseline === 0) return "every row has the same label: check --label";
  if (likely ?? possible) return (likely ?? possible) as string;
  if (known.roomierBudget) return crampedText(known.roomierBudget);
  if (learned.examples < FEW_EXAMPLES) {
    return `${countText(learned.examples)} examples are too few to tell: give more`;
  }
  if ((judged.auc ?? 0) > USEFUL_AUC) {
    return "one class is too rare to be the likelier, but the AUC shows that the probabilities rank well: use them with a threshold of your own";
  }
  return hunch ?? "no weighted sum of the features tells the label: check --label, or add features";
}

/** By the test file if there is one, and otherwise by the predictions made while learning. */
export function verdictOf(judged: Measured, learned: Measured, known: Circumstances): Verdict {
  const comparison = comparisonOf(judged);
  if (!beatsBaseline(judged)) {
    const isAhead =
      (judged.errorRate ?? judged.laterRmse ?? (judged.rmse as number)) < judged.baseline;
    const text = `no better than a constant guess: ${comparison}${isAhead ? ", a lead that may be luck" : ""}`;
    return { beatsBaseline: false, text, advice: likeliestCause(judged, learned, known) };
  }
  const text = `better than a constant guess: ${comparison}`;
  if (known.isSorted && judged === learned) {
    const advice = "the file is sorted by label, which flatters this error: try --shuffle";
    return { beatsBaseline: true, text, advice };
  }
  return {
    beatsBaseline: true,
    text,
    advice: known.roomierBudget && crampedText(known.roomierBudget),
  };
}
