import { sqrt } from "../../../structures/math.js";
import type { Comparison, Gain, Metric, PersonResult, StageRow } from "./result.js";
import { GROUPS } from "./roster.js";

/** Student's t for a 95% interval, from 2 degrees of freedom up. Beyond these it nears 1.96. */
const T_OF_FEW = [4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26];
const T_OF_MANY = 1.96;
const T_EXCESS = 2.7;
/** A smaller part is as good as the best if it has this share of its gain. */
const GAIN_KEPT = 0.9;

function meanOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The paired t interval. Both lists have a figure for each person. */
function gainOver(rival: number[], own: number[], metric: Metric): Gain {
  const gains = own.map((figure, i) => (metric === "auc" ? figure - rival[i] : rival[i] - figure));
  const gain = meanOf(gains);
  const freedom = gains.length - 1;
  const squares = meanOf(gains.map((each) => (each - gain) * (each - gain)));
  const t = T_OF_FEW[freedom - 2] ?? T_OF_MANY + T_EXCESS / freedom;
  return {
    gain,
    margin: t * sqrt(squares / freedom),
    better: gains.filter((each) => each > 0).length,
    worse: gains.filter((each) => each < 0).length,
  };
}

function isClear({ gain, margin }: Gain): boolean {
  return gain > margin;
}

/** A stage's row, with the figure of each person. */
interface Measured {
  row: StageRow;
  figures: number[];
}

function clearlyBeats(own: Measured, rival: Measured, metric: Metric): boolean {
  return isClear(gainOver(rival.figures, own.figures, metric));
}

/** Sizes are judged after the most examples, when a small part is likeliest to run out of room. */
function smallestGoodSize(stages: Measured[], metric: Metric): number {
  const most = Math.max(...stages.map(({ row }) => row.after));
  const parts = stages.filter(({ row }) => row.model === "personal" && row.after === most);
  const best = parts.reduce((a, b) => (b.row.gain > a.row.gain ? b : a));
  const isAsGood = (part: Measured): boolean =>
    isClear(part.row) === isClear(best.row) &&
    (part.row.gain >= GAIN_KEPT * best.row.gain || !clearlyBeats(best, part, metric));
  return (parts.find(isAsGood) ?? best).row.budgetBytes;
}

/** `undefined` if too few people have the metric. */
export function compare(tested: PersonResult[], metric: Metric): Comparison | undefined {
  const counted = tested.filter(({ runs }) => runs[0][metric] !== null);
  if (counted.length < GROUPS) return undefined;
  const figuresOf = (run: number) => counted.map(({ runs }) => runs[run][metric] as number);
  const base = figuresOf(0);
  const stages = counted[0].runs.slice(1).map(({ model, budgetBytes, after }, i): Measured => {
    const figures = figuresOf(i + 1);
    const gain = gainOver(base, figures, metric);
    return { figures, row: { model, budgetBytes, after, mean: meanOf(figures), ...gain } };
  });
  const budgetBytes = smallestGoodSize(stages, metric);
  const parts = stages.filter(
    ({ row }) => row.model === "personal" && row.budgetBytes === budgetBytes,
  );
  const scratch = stages.filter(({ row }) => row.model === "scratch");
  const countsWhere = (holds: (part: Measured, index: number) => boolean): number[] =>
    parts.filter(holds).map(({ row }) => row.after);
  return {
    metric,
    people: counted.length,
    base: meanOf(base),
    rows: stages.map(({ row }) => row),
    budgetBytes,
    helps: countsWhere(({ row }) => isClear(row)),
    harms: countsWhere(({ row }) => -row.gain > row.margin),
    scratchWins: countsWhere(
      (part, i) => isClear(scratch[i].row) && clearlyBeats(scratch[i], part, metric),
    ),
  };
}
