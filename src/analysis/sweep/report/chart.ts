import { area, line, symbol, symbolCircle, symbolDiamond, symbolSquare } from "d3-shape";
import { fail, show } from "../../../errors.js";
import { countText, rounded } from "../../figures.js";
import type { MeasuredRow, Spread, SweepResult } from "../result.js";
import { type Axis, bytesAxis, valueAxis } from "./axes.js";
import { drawLegend, type LegendEntry } from "./legend.js";
import { type Markup, markup } from "./markup.js";
import { errorName, errorText, rowName, withinText } from "./wording.js";

export interface ChartOptions {
  /** "error" by default. */
  measure?: "error" | "recovery";
  title?: string;
}

/** Apart for most kinds of colour blindness, and dark enough on white. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#b5549c", "#c98f00", "#4aa8dc", "#6b4c2a"];
const MARKERS = [symbolCircle, symbolSquare, symbolDiamond];
const INK = "#1f2933";
const FAINT = "#5f6b7a";
const CLOSE_ENOUGH = "#e6f4ea";

const WIDTH = 760;
const [LEFT, RIGHT, TOP, BOTTOM] = [64, WIDTH - 20, 48, 348];
const LEGEND_TOP = BOTTOM + 70;

interface Point extends Spread {
  row: MeasuredRow;
}

interface Series {
  name: string;
  colour: string;
  /** As an SVG path. */
  marker: string | null;
  points: Point[];
}

interface Plot {
  x: Axis;
  y: Axis;
  format(value: number): string;
}

/** A method has the same colour and marker in every chart of a result. */
function seriesOf({ rows }: SweepResult, measure: "error" | "recovery"): Series[] {
  const measured = rows.filter((row) => row.status === "ok");
  return [...new Set(measured.map(({ name }) => name))]
    .map((name, i) => ({
      name,
      colour: COLOURS[i % COLOURS.length],
      marker: symbol(MARKERS[i % MARKERS.length], 38).digits(1)(),
      points: measured.flatMap((row) => {
        const spread = row[measure];
        return row.name === name && spread ? [{ ...spread, row }] : [];
      }),
    }))
    .filter(({ points }) => points.length > 0);
}

/** A model without a budget is a level to compare with, wherever its own size lies. */
function isLevel({ points }: Series): boolean {
  return points[0].row.budgetBytes === null;
}

function drawAxes({ x, y }: Plot, label: string): Markup {
  return markup`<g fill="${FAINT}">
${y.ticks.map(
  ({ value, label }) =>
    markup`<path d="M${LEFT} ${y.at(value)}H${RIGHT}" stroke="${INK}" stroke-opacity=".1"/><text x="${LEFT - 8}" y="${y.at(value) + 4}" text-anchor="end">${label}</text>\n`,
)}${x.ticks.map(
  ({ value, label }) =>
    markup`<path d="M${x.at(value)} ${BOTTOM}v5" stroke="${FAINT}"/><text x="${x.at(value)}" y="${BOTTOM + 20}" text-anchor="middle">${label}</text>\n`,
)}<path d="M${LEFT} ${BOTTOM}H${RIGHT}" stroke="${FAINT}"/>
<text x="${(LEFT + RIGHT) / 2}" y="${BOTTOM + 42}" text-anchor="middle">Bytes of the whole model (log scale)</text>
<text transform="translate(16 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${label}${y.isLogarithmic && " (log scale)"}</text>
</g>`;
}

function drawSeries({ x, y, format }: Plot, series: Series): Markup {
  const { colour, marker, points } = series;
  const across = ({ row }: Point): number => x.at(row.totalBytes);
  const tip = ({ row, median }: Point): Markup =>
    markup`<title>${rowName(row)}: ${format(median)} in ${countText(row.totalBytes)} bytes</title>`;
  if (isLevel(series)) {
    return markup`<path d="M${LEFT} ${y.at(points[0].median)}H${RIGHT}" stroke="${colour}" stroke-width="1.5" stroke-dasharray="6 4">${tip(points[0])}</path>\n`;
  }
  const range = area<Point>(
    across,
    ({ min }) => y.at(min),
    ({ max }) => y.at(max),
  );
  const medians = line<Point>(across, ({ median }) => y.at(median));
  return markup`<g fill="${colour}"><path d="${range(points)}" fill-opacity=".14" pointer-events="none"/>
<path d="${medians(points)}" fill="none" stroke="${colour}" stroke-width="2" stroke-linejoin="round"/>
${points.map(
  (point) =>
    markup`<path transform="translate(${across(point)} ${y.at(point.median)})" d="${marker}">${tip(point)}</path>\n`,
)}</g>\n`;
}

function legendEntryOf(series: Series): LegendEntry {
  const { name, colour, marker, points } = series;
  const stroke = markup`d="M-12 0H12" stroke="${colour}" stroke-width="2"`;
  if (!isLevel(series)) {
    return { name, sample: markup`<path ${stroke}/><path d="${marker}" fill="${colour}"/>` };
  }
  return {
    name: `${name}, ${countText(points[0].row.totalBytes)} bytes`,
    sample: markup`<path ${stroke} stroke-dasharray="6 3"/>`,
  };
}

/** The errors that are close enough, and a ring on the smallest model among them, and the baseline. */
function drawAnswer({ x, y }: Plot, result: SweepResult) {
  const { smallest, errorMax } = result;
  const top = Math.max(TOP, y.at(errorMax));
  const ring = markup`r="8" fill="none" stroke="${INK}" stroke-width="1.5"`;
  const swatch = markup`<path d="M-12 -7h24v14h-24z" fill="${CLOSE_ENOUGH}"/>`;
  const legend = [{ name: withinText(result), sample: swatch }];
  if (smallest) legend.push({ name: "the smallest of those", sample: markup`<circle ${ring}/>` });
  const guess = y.at(result.baseline);
  const dots =
    guess >= TOP &&
    guess <= BOTTOM &&
    markup`stroke="${FAINT}" stroke-width="1.5" stroke-dasharray="2 3"`;
  if (dots)
    legend.push({ name: "a constant guess", sample: markup`<path d="M-12 0H12" ${dots}/>` });
  return {
    legend,
    behind: [
      markup`<path d="M${LEFT} ${top}H${RIGHT}V${BOTTOM}H${LEFT}z" fill="${CLOSE_ENOUGH}"/>`,
      dots && markup`<path d="M${LEFT} ${guess}H${RIGHT}" ${dots}/>`,
    ],
    inFront:
      smallest &&
      markup`<circle cx="${x.at(smallest.totalBytes)}" cy="${y.at(smallest.error.median)}" ${ring}/>`,
  };
}

function plotOf(result: SweepResult, series: Series[], isError: boolean): Plot {
  const points = series.flatMap((each) => each.points);
  const budgeted = points.filter(({ row }) => row.budgetBytes !== null);
  const sizes = (budgeted.length > 0 ? budgeted : points).map(({ row }) => row.totalBytes);
  const values = points.flatMap(({ min, max }) => [min, max]);
  const isShare = isError && result.metric === "errorRate";
  const label = (value: number): string => {
    if (isShare) return `${rounded(100 * value, 6)}%`;
    return value >= 1e6 ? value.toExponential(1) : rounded(value, 6);
  };
  return {
    x: bytesAxis(sizes, [LEFT, RIGHT]),
    y: valueAxis(isError ? values : [1, ...values], [BOTTOM, TOP], label),
    format: (value) => (isError ? errorText(result, value) : value.toFixed(3)),
  };
}

/** Error or recovery error against bytes, as an SVG document that needs nothing else. */
export function sweepChart(result: SweepResult, options: ChartOptions = {}): string {
  const { measure = "error" } = options;
  if (measure !== "error" && measure !== "recovery") {
    fail("INVALID_OPTION", `measure is ${show(measure)}: give "error" or "recovery"`);
  }
  const series = seriesOf(result, measure);
  if (series.length === 0) {
    fail("UNSUPPORTED", "no model of this sweep has a recovery error: chart the error");
  }
  const isError = measure === "error";
  const label = isError
    ? `Online ${errorName(result)}`
    : `Recovery error of the top ${countText(result.recoveryTop)}`;
  const { title = `${label} against bytes` } = options;
  const plot = plotOf(result, series, isError);
  const answer = isError ? drawAnswer(plot, result) : undefined;
  const entries = [...series.map(legendEntryOf), ...(answer?.legend ?? [])];
  const legend = drawLegend(entries, LEFT, RIGHT, LEGEND_TOP);
  const drawn = series.map(
    (each, i) => markup`<g class="series">${drawSeries(plot, each)}${legend.drawings[i]}</g>\n`,
  );
  // The first method is drawn last, so that no other hides it.
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${legend.bottom}" viewBox="0 0 ${WIDTH} ${legend.bottom}" role="img" aria-label="${title}" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">
<rect width="100%" height="100%" rx="8" fill="#fff"/>
<text x="${LEFT}" y="28" font-size="16" font-weight="600">${title}</text>
${answer?.behind}${drawAxes(plot, label)}
${drawn.reverse()}${answer?.inFront}
${legend.drawings.slice(series.length)}</svg>
`.text;
}
