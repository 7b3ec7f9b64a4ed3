import { countText, rounded } from "../../../figures.js";
import type { Comparison, PeopleResult, StageRow } from "../../people/result.js";
import { refusalText, size } from "../wording.js";
import { chosenRows, ENTRANT_NAMES, figureText, metricName } from "./wording.js";

/** The first line of a table has its headings. */
export interface Line {
  cells: string[];
  refusal?: string;
  isChosen?: boolean;
}

/** The rows of each personal part, and then those from scratch. */
export function rowsByEntrant({ rows }: Comparison, { after }: PeopleResult): StageRow[][] {
  return rows.flatMap((_, i) => (i % after.length === 0 ? [rows.slice(i, i + after.length)] : []));
}

export function meansTable(comparison: Comparison, result: PeopleResult): Line[] {
  const { metric, base } = comparison;
  const { after, refused, baseBudgetBytes } = result;
  const [chosen] = chosenRows(comparison);
  return [
    { cells: [metricName(metric), "budget", ...after.map((count) => `after ${countText(count)}`)] },
    {
      cells: [
        ENTRANT_NAMES.base,
        size(baseBudgetBytes),
        ...after.map(() => figureText(metric, base)),
      ],
    },
    ...refused.map((part) => ({
      cells: [ENTRANT_NAMES.personal, size(part.budgetBytes)],
      refusal: refusalText(part),
    })),
    ...rowsByEntrant(comparison, result).map((rows) => ({
      cells: [
        ENTRANT_NAMES[rows[0].model],
        size(rows[0].budgetBytes),
        ...rows.map(({ mean }) => figureText(metric, mean)),
      ],
      isChosen: rows[0] === chosen && comparison.helps.length > 0,
    })),
  ];
}

/** What the chosen size of personal part does, against the base alone. */
export function gainsTable(comparison: Comparison): Line[] {
  const { metric, budgetBytes } = comparison;
  const amount = (value: number): string =>
    metric === "errorRate" ? (100 * value).toFixed(2) : rounded(value, 2);
  const gainName = metric === "errorRate" ? "points gained" : `${metricName(metric)} gained`;
  return [
    { cells: [`part of ${size(budgetBytes)}`, gainName, "noise", "people helped", "hurt"] },
    ...chosenRows(comparison).map(({ after, gain, margin, better, worse }) => ({
      cells: [
        `after ${countText(after)}`,
        amount(gain),
        `±${amount(margin)}`,
        countText(better),
        countText(worse),
      ],
    })),
  ];
}

/** Each person with the chosen size of personal part, from the most hurt to the most helped. */
export function peopleTable({ tested, after, comparisons: [comparison] }: PeopleResult): Line[] {
  const { metric, budgetBytes } = comparison;
  const people = tested.map(({ person, runs: [base, ...runs] }) => {
    const own = runs.filter((run) => run.model === "personal" && run.budgetBytes === budgetBytes);
    const figures = [base, ...own].map((run) => run[metric] as number);
    return { person, figures, gain: figures[0] - figures[own.length] };
  });
  return [
    { cells: ["person", "base", ...after.map((count) => `after ${countText(count)}`)] },
    ...people
      .sort((a, b) => a.gain - b.gain)
      .map(({ person, figures }) => ({
        cells: [person, ...figures.map((figure) => figureText(metric, figure))],
      })),
  ];
}
