import type { Comparison, PeopleResult } from "../../people/result.js";
import { countAxis, valueAxis } from "../axes.js";
import type { Markup } from "../markup.js";
import { drawPlot, type Frame, type Series, WIDE } from "../plot.js";
import { size } from "../wording.js";
import { rowsByEntrant } from "./tables.js";
import { ENTRANT_NAMES, figureText, metricName } from "./wording.js";

function seriesOf(comparison: Comparison, result: PeopleResult): Series[] {
  const { metric, base } = comparison;
  const lines = rowsByEntrant(comparison, result).map((rows, index) => {
    const name = `${ENTRANT_NAMES[rows[0].model]}, ${size(rows[0].budgetBytes)}`;
    const points = rows.map(({ after, mean }) => ({
      x: after,
      y: mean,
      tip: `${name}: ${figureText(metric, mean)} after ${after}`,
    }));
    return { name, index, points };
  });
  const name = ENTRANT_NAMES.base;
  const level = { x: result.after[0], y: base, tip: `${name}: ${figureText(metric, base)}` };
  return [...lines, { name, index: lines.length, points: [level], isLevel: true }];
}

export function drawPeopleChart(
  comparison: Comparison,
  result: PeopleResult,
  frame: Frame,
): Markup {
  const series = seriesOf(comparison, result);
  const values = series.flatMap(({ points }) => points.map(({ y }) => y));
  const yLabel = `Mean ${metricName(comparison.metric)}`;
  const plot = {
    frame,
    title: `${yLabel} on later examples`,
    x: countAxis(result.after, frame.across),
    y: valueAxis(values, frame.up, comparison.metric === "errorRate"),
    xLabel: "A person's examples learned",
    yLabel,
  };
  return drawPlot(plot, series);
}

export function peopleChart(result: PeopleResult): string {
  return drawPeopleChart(result.comparisons[0], result, WIDE).text;
}
