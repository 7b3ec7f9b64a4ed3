import { countText, rounded } from "../../figures.js";
import type { MeasuredRow, SweepResult } from "../result.js";
import { drawChart } from "./chart.js";
import { commandForSmallest, type TrainOptions } from "./command.js";
import { type Markup, markup } from "./markup.js";
import { chartCard, commandCard, findingCards, page, tableCard } from "./page.js";
import { headings, linesOf, type TableLine } from "./table.js";
import { cautions, findings, recoveryNotes, rowName, SPREAD_NOTE, scope } from "./wording.js";

export interface HtmlOptions {
  /** The name of the data, for example. */
  title?: string;
  /** For the `train` command that the page shows. */
  train?: TrainOptions;
}

function charts(result: SweepResult): Markup {
  const chart = (measure: "error" | "recovery"): Markup =>
    chartCard((frame) => drawChart(result, { measure }, frame));
  const hasYardstick = result.rows.some((row) => row.status === "ok" && row.budgetBytes === null);
  const hasRecovery = result.rows.some((row) => row.status === "ok" && row.recovery);
  return markup`${chart("error")}
<p class="quiet">Each example is predicted before it is learned. Lower is better. A line joins the medians of the seeds, and its band reaches from the best seed to the worst. Point at a name to pick out its line.${hasYardstick && " The dashed line is plain logistic regression with no budget, which a better learner can beat."}</p>
${
  hasRecovery &&
  markup`${chart("recovery")}
<p class="quiet">How far a model's ${countText(result.recoveryTop)} heaviest weights are from those of the same learner without a memory limit. 1 is perfect. Each learner has its own reference, so a line shows what a budget costs that learner, not how good it is.</p>`
}
${recoveryNotes(result).map((note) => markup`<p class="quiet">${note}</p>\n`)}`;
}

function topFeatures(row: MeasuredRow | undefined): Markup | undefined {
  if (!row) return undefined;
  const hasClasses = row.top[0].label !== undefined;
  const largest = Math.abs(row.top[0].weight);
  const lines = row.top.map(({ id, name, label, weight }) => {
    const width = Math.round((100 * Math.abs(weight)) / largest);
    return markup`<tr><td class="words">${name === undefined ? markup`<span class="quiet">id ${id}</span>` : markup`<bdi>${name}</bdi>`}</td>${
      hasClasses && markup`<td class="words"><bdi>${String(label)}</bdi></td>`
    }<td>${rounded(weight, 3)}</td><td class="bar"><div class="${weight < 0 && "against"}" style="width:${width}%"></div></td></tr>\n`;
  });
  const heads = markup`<th>feature</th>${hasClasses && markup`<th class="words">class</th>`}<th>weight</th><th></th>`;
  return markup`<h2>Heaviest features of ${rowName(row)}</h2>
${tableCard(heads, markup`<tbody>${lines}</tbody>`)}`;
}

function allResults(result: SweepResult): Markup {
  const lines = linesOf(result);
  const draw = ({ row, cells, refusal }: TableLine, index: number): Markup => {
    const chosen = result.smallest && rowName(row) === rowName(result.smallest);
    const shown = cells.map((cell, i) => (i === 0 && index > 0 && !chosen ? "" : cell));
    return markup`<tr${chosen && markup` class="chosen"`}>${shown.map((cell, i) => markup`<td${i === 0 && markup` class="words"`}>${cell}</td>`)}${
      refusal && markup`<td class="words quiet" colspan="5">${refusal}</td>`
    }</tr>\n`;
  };
  const groups = [...new Set(lines.map(({ row }) => row.name))].map(
    (name) => markup`<tbody>${lines.filter(({ row }) => row.name === name).map(draw)}</tbody>\n`,
  );
  return markup`<h2>Every combination</h2>
${tableCard(markup`${headings(result).map((heading) => markup`<th>${heading}</th>`)}`, groups)}
<p class="quiet">${SPREAD_NOTE} Bytes are the model's whole buffer, which is also what it saves. Speed is of predicting and learning, without reading.</p>`;
}

/** One page that needs no network and runs no script. */
export function sweepHtml(result: SweepResult, options: HtmlOptions = {}): string {
  const { title = "Sweep", train = {} } = options;
  const named = [result.smallest, result.best, ...result.rows].find(
    (row): row is MeasuredRow => row?.status === "ok" && row.top.length > 0,
  );
  const command = commandForSmallest(result, train);
  const body = markup`<p class="quiet">A kilolearn sweep of ${scope(result)}.</p>
${findingCards(findings(result), cautions(result))}
${command && commandCard("To make the smallest:", command)}
${charts(result)}
${topFeatures(named)}
${allResults(result)}`;
  return page(title, "error against bytes", body);
}
