import { fail, show } from "../../../errors.js";
import { countText } from "../../figures.js";
import type { SweepResult } from "../result.js";
import { bytesAxis, valueAxis } from "./axes.js";
import { type Markup, markup } from "./markup.js";
import {
  drawPlot,
  FAINT,
  type Frame,
  INK,
  type Marks,
  type Plot,
  type Series,
  WIDE,
} from "./plot.js";
import { errorName, errorText, rowName, withinText } from "./wording.js";

export interface ChartOptions {
  /** "error" by default. */
  measure?: "error" | "recovery";
  title?: string;
}

const CLOSE_ENOUGH = "#e6f4ea";

/** A method has the same colour and marker in every chart of a result. */
function seriesOf(result: SweepResult, measure: "error" | "recovery"): Series[] {
  const measured = result.rows.filter((row) => row.status === "ok");
  const format = (value: number): string =>
    measure === "error" ? errorText(result, value) : value.toFixed(3);
  return [...new Set(measured.map(({ name }) => name))]
    .map((name, index): Series => {
      const rows = measured.filter((row) => row.name === name);
      // A model without a budget is a level to compare with, wherever its own size lies.
      const isLevel = rows[0].budgetBytes === null;
      const points = rows.flatMap((row): Series["points"] => {
        if (!row[measure]) return [];
        const { median, min, max } = row[measure];
        const tip = `${rowName(row)}: ${format(median)} in ${countText(row.totalBytes)} bytes`;
        return [{ x: row.totalBytes, y: median, band: [min, max], tip }];
      });
      const ownSize = isLevel ? `, ${countText(rows[0].totalBytes)} bytes` : "";
      return { name: name + ownSize, index, points, isLevel };
    })
    .filter(({ points }) => points.length > 0);
}

/** The errors that are close enough, a ring on the smallest model among them, and the baseline. */
function answerOf({ frame, x, y }: Plot, result: SweepResult): Marks {
  const { smallest, errorMax } = result;
  const [[left, right], [bottom, top]] = [frame.across, frame.up];
  const ring = markup`r="8" fill="none" stroke="${INK}" stroke-width="1.5"`;
  const swatch = markup`<path d="M-12 -7h24v14h-24z" fill="${CLOSE_ENOUGH}"/>`;
  const legend = [{ name: withinText(result), sample: swatch }];
  if (smallest) legend.push({ name: "the smallest of those", sample: markup`<circle ${ring}/>` });
  const guess = y.at(result.baseline);
  const dots =
    guess >= top &&
    guess <= bottom &&
    markup`stroke="${FAINT}" stroke-width="1.5" stroke-dasharray="2 3"`;
  if (dots)
    legend.push({ name: "a constant guess", sample: markup`<path d="M-12 0H12" ${dots}/>` });
  return {
    legend,
    behind: markup`<path d="M${left} ${Math.max(top, y.at(errorMax))}H${right}V${bottom}H${left}z" fill="${CLOSE_ENOUGH}"/>${
      dots && markup`<path d="M${left} ${guess}H${right}" ${dots}/>`
    }`,
    inFront: markup`${
      smallest &&
      markup`<circle cx="${x.at(smallest.totalBytes)}" cy="${y.at(smallest.error.median)}" ${ring}/>`
    }`,
  };
}

export function drawChart(result: SweepResult, options: ChartOptions, frame: Frame): Markup {
  const { measure = "error" } = options;
  if (measure !== "error" && measure !== "recovery") {
    fail("INVALID_OPTION", `measure is ${show(measure)}: give "error" or "recovery"`);
  }
  const series = seriesOf(result, measure);
  if (series.length === 0) {
    fail("UNSUPPORTED", "no model of this sweep has a recovery error: chart the error");
  }
  const isError = measure === "error";
  const name = isError ? `Online ${errorName(result)}` : "Recovery error";
  const yLabel = isError ? name : `${name} of the top ${countText(result.recoveryTop)}`;
  const budgeted = series.filter(({ isLevel }) => !isLevel);
  const sized = (budgeted.length > 0 ? budgeted : series).flatMap(({ points }) => points);
  const values = series.flatMap(({ points }) => points.flatMap(({ band = [] }) => band));
  const isShare = isError && result.metric === "errorRate";
  const plot = {
    frame,
    title: options.title ?? `${name} against bytes`,
    x: bytesAxis(
      sized.map(({ x }) => x),
      frame.across,
    ),
    y: valueAxis(isError ? values : [1, ...values], frame.up, isShare),
    xLabel: "Bytes of the whole model",
    yLabel,
  };
  return drawPlot(plot, series, isError ? answerOf(plot, result) : undefined);
}

/** Error or recovery error against bytes, as an SVG document that needs nothing else. */
export function sweepChart(result: SweepResult, options: ChartOptions = {}): string {
  return drawChart(result, options, WIDE).text;
}
