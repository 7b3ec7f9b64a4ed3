import { countText } from "../../../figures.js";
import { LATER_MIN } from "../../people/cohort.js";
import type { Comparison, Entrant, Metric, PeopleResult, StageRow } from "../../people/result.js";
import { GROUPS, LATER_MAX } from "../../people/roster.js";
import { type TrainOptions, trainCommand } from "../command.js";
import { errorName, errorText, type Finding, plural, size } from "../wording.js";

// The words and figures that the terminal, the page and the chart of a sweep by person share.

/** With fewer people than this, a real gain often hides in the noise. */
const FEW_PEOPLE = 10;
const UNSEEN_SHARE_MAX = 0.25;

export const ENTRANT_NAMES: Record<Entrant["model"], string> = {
  base: "base alone",
  personal: "personal part",
  scratch: "from scratch",
};

export function metricName(metric: Metric): string {
  return metric === "auc" ? "AUC" : errorName({ metric });
}

export function figureText(metric: Metric, figure: number): string {
  return metric === "auc" ? figure.toFixed(3) : errorText({ metric }, figure);
}

function listed(counts: number[]): string {
  const texts = counts.map(countText);
  return [texts.slice(0, -1).join(", "), texts.at(-1)].filter(Boolean).join(" and ");
}

function afterText(counts: number[]): string {
  return `after ${listed(counts)} ${counts.join() === "1" ? "example" : "examples"}`;
}

export function chosenRows({ rows, budgetBytes }: Comparison): StageRow[] {
  return rows.filter((row) => row.model === "personal" && row.budgetBytes === budgetBytes);
}

export function scope(result: PeopleResult): string {
  const { examples, people, hasMorePeople, tested } = result;
  const all = `${hasMorePeople ? "more than " : ""}${countText(people)} people`;
  return `${plural(examples, "example")} of ${all}, ${countText(tested.length)} of them tested`;
}

export function method({ method, after }: PeopleResult): string {
  const most = countText(Math.max(...after));
  return `The people are dealt into ${GROUPS} groups, and each is tested with a base (${method}) that learned the others. A person's models learn their first examples, and are tested on ${LATER_MIN} to ${LATER_MAX} of those after the first ${most}. Figures are means over the people.`;
}

function adviceOf(comparison: Comparison, after: number[]): string {
  const { people, budgetBytes, helps, harms, scratchWins } = comparison;
  const part = `Add a personal part of ${size(budgetBytes)}`;
  if (scratchWins.length === after.length) return "Learn each person from scratch";
  const from = helps.find((count) => harms.every((harmful) => harmful < count));
  if (from !== undefined) return harms.length > 0 ? `${part} ${afterText([from])}` : part;
  if (scratchWins.length > 0) return `Learn from scratch ${afterText(scratchWins.slice(0, 1))}`;
  return harms.length === 0 && people < FEW_PEOPLE
    ? "Too few people to tell"
    : "Use the base alone";
}

export function verdict(comparison: Comparison, { after }: PeopleResult): Finding {
  const { metric, helps, harms, scratchWins } = comparison;
  const unclear = after.filter((count) => !helps.includes(count) && !harms.includes(count));
  const effects = Object.entries({
    helps,
    "does harm": harms,
    "makes no clear difference": unclear,
  })
    .filter(([, counts]) => counts.length > 0)
    .sort(([, a], [, b]) => a[0] - b[0])
    .map(([effect, counts]) => `${effect} ${afterText(counts)}`);
  const scratch =
    scratchWins.length > 0 ? ` A model from scratch beats both ${afterText(scratchWins)}.` : "";
  return {
    question: `Verdict by ${metricName(metric)}`,
    headline: adviceOf(comparison, after),
    detail: `Against the base alone, a personal part ${effects.join(", and ")}.${scratch}`,
  };
}

/** Where the verdict should not be taken as it stands. */
export function cautions({ outOfReach, unnamedExamples, tested }: PeopleResult): string[] {
  const lopsided = tested.filter(({ unseenShare }) => unseenShare > UNSEEN_SHARE_MAX).length;
  const needed = countText(outOfReach[0] + LATER_MIN);
  return [
    outOfReach.length > 0 &&
      `Nothing is shown ${afterText(outOfReach)}: too few people have ${needed} rows.`,
    2 * lopsided > tested.length &&
      `For ${countText(lopsided)} people, many later examples are of a class that their first ones lack. If labels come in runs, --shuffle gives each person a mix.`,
    tested.length < FEW_PEOPLE && `With ${tested.length} people, only a large gain is clear.`,
    unnamedExamples > 0 &&
      `${plural(unnamedExamples, "row")} with no person taught the bases and tested nothing.`,
  ].filter((caution) => caution !== false);
}

export const BASE_PURPOSE = "To make a base of everyone:";

export function commandForBase(result: PeopleResult, train: TrainOptions): string[] {
  const base = { ...result, budgetBytes: result.baseBudgetBytes };
  return trainCommand({ ...train, names: false }, base, [["--save", "base.kl"]]);
}
