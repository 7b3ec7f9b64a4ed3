import { type Markup, markup } from "./markup.js";

export interface LegendEntry {
  name: string;
  /** Drawn from -12 to 12 across, around 0. */
  sample: Markup;
}

const LINE_HEIGHT = 22;
/** About, at the chart's size of type. */
const LETTER_WIDTH = 7.2;

/** Sets the entries in lines between two margins. Returns a drawing for each, and where they end. */
export function drawLegend(entries: LegendEntry[], left: number, right: number, top: number) {
  let [x, y] = [left, top];
  const drawings = entries.map(({ name, sample }) => {
    const width = 38 + LETTER_WIDTH * name.length;
    if (x > left && x + width > right) [x, y] = [left, y + LINE_HEIGHT];
    const drawing = markup`<g transform="translate(${Math.round(x) + 12} ${y})">${sample}<text x="18" y="4">${name}</text></g>\n`;
    x += width + 14;
    return drawing;
  });
  return { drawings, bottom: y + LINE_HEIGHT };
}
