import { area, line, symbol, symbolCircle, symbolDiamond, symbolSquare } from "d3-shape";
import type { Axis, Range } from "./axes.js";
import { drawLegend, type LegendEntry } from "./legend.js";
import { type Markup, markup } from "./markup.js";

// Lines on two axes with a legend, whatever they show.

/** Apart for most kinds of colour blindness, and dark enough on white. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#b5549c", "#c98f00", "#4aa8dc", "#6b4c2a"];
const MARKERS = [symbolCircle, symbolSquare, symbolDiamond];
export const INK = "#1f2933";
export const FAINT = "#5f6b7a";

/** Where the axes lie in the picture. */
export interface Frame {
  width: number;
  across: Range;
  up: Range;
  /** Where the title and the legend start. */
  margin: number;
}

export const WIDE: Frame = { width: 760, across: [64, 740], up: [348, 48], margin: 64 };
/** For a phone, where the wide one would shrink until its words could not be read. */
export const NARROW: Frame = { width: 350, across: [68, 324], up: [288, 48], margin: 12 };

export interface Point {
  x: number;
  y: number;
  /** The ends of the band around the line. */
  band?: Range;
  tip: string;
}

export interface Series {
  name: string;
  /** Chooses the colour and the marker. */
  index: number;
  points: Point[];
  /** A level has one point, and is drawn right across, to compare with. */
  isLevel?: boolean;
}

export interface Plot {
  frame: Frame;
  title: string;
  x: Axis;
  y: Axis;
  xLabel: string;
  yLabel: string;
}

/** What a chart draws beside its lines. */
export interface Marks {
  legend: LegendEntry[];
  behind: Markup;
  inFront: Markup;
}

function lookOf({ index }: Series) {
  return {
    colour: COLOURS[index % COLOURS.length],
    marker: symbol(MARKERS[index % MARKERS.length], 38).digits(1)(),
  };
}

function drawAxes({ frame, x, y, xLabel, yLabel }: Plot): Markup {
  const [[left, right], [bottom, top]] = [frame.across, frame.up];
  return markup`<g fill="${FAINT}">
${y.ticks.map(
  ({ value, label }) =>
    markup`<path d="M${left} ${y.at(value)}H${right}" stroke="${INK}" stroke-opacity=".1"/><text x="${left - 8}" y="${y.at(value) + 4}" text-anchor="end">${label}</text>\n`,
)}${x.ticks.map(
  ({ value, label }) =>
    markup`<path d="M${x.at(value)} ${bottom}v5" stroke="${FAINT}"/><text x="${x.at(value)}" y="${bottom + 20}" text-anchor="middle">${label}</text>\n`,
)}<path d="M${left} ${bottom}H${right}" stroke="${FAINT}"/>
<text x="${(left + right) / 2}" y="${bottom + 42}" text-anchor="middle">${xLabel} (log scale)</text>
<text transform="translate(16 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${yLabel}${y.isLogarithmic && " (log scale)"}</text>
</g>`;
}

function drawSeries({ frame, x, y }: Plot, series: Series): Markup {
  const { colour, marker } = lookOf(series);
  const { points } = series;
  if (series.isLevel) {
    return markup`<path d="M${frame.across[0]} ${y.at(points[0].y)}H${frame.across[1]}" stroke="${colour}" stroke-width="1.5" stroke-dasharray="6 4"><title>${points[0].tip}</title></path>\n`;
  }
  const across = (point: Point): number => x.at(point.x);
  const bandEnd = (end: 0 | 1) => (point: Point) => y.at(point.band?.[end] ?? point.y);
  const band = area(across, bandEnd(0), bandEnd(1));
  const middle = line(across, (point: Point) => y.at(point.y));
  return markup`<g fill="${colour}"><path d="${band(points)}" fill-opacity=".14" pointer-events="none"/>
<path d="${middle(points)}" fill="none" stroke="${colour}" stroke-width="2" stroke-linejoin="round"/>
${points.map(
  (point) =>
    markup`<path transform="translate(${across(point)} ${y.at(point.y)})" d="${marker}"><title>${point.tip}</title></path>\n`,
)}</g>\n`;
}

function legendEntryOf(series: Series): LegendEntry {
  const { colour, marker } = lookOf(series);
  const stroke = markup`d="M-12 0H12" stroke="${colour}" stroke-width="2"`;
  const sample = series.isLevel
    ? markup`<path ${stroke} stroke-dasharray="6 3"/>`
    : markup`<path ${stroke}/><path d="${marker}" fill="${colour}"/>`;
  return { name: series.name, sample };
}

/** An SVG document that needs nothing else. */
export function drawPlot(plot: Plot, series: Series[], marks?: Marks): Markup {
  const { title, frame } = plot;
  const { width, margin } = frame;
  const entries = [...series.map(legendEntryOf), ...(marks?.legend ?? [])];
  const legend = drawLegend(entries, margin, frame.across[1], frame.up[0] + 70);
  const drawn = series.map(
    (each, i) => markup`<g class="series">${drawSeries(plot, each)}${legend.drawings[i]}</g>\n`,
  );
  // The first series is drawn last, so that no other hides it.
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${legend.bottom}" viewBox="0 0 ${width} ${legend.bottom}" role="img" aria-label="${title}" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">
<rect width="100%" height="100%" rx="8" fill="#fff"/>
<text x="${margin}" y="28" font-size="${frame === NARROW ? 13 : 16}" font-weight="600">${title}</text>
${marks?.behind}${drawAxes(plot)}
${drawn.reverse()}${marks?.inFront}
${legend.drawings.slice(series.length)}</svg>
`;
}
