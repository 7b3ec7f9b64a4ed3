import { countText } from "../../../figures.js";
import type { Comparison, PeopleResult } from "../../people/result.js";
import type { HtmlOptions } from "../html.js";
import { type Markup, markup } from "../markup.js";
import { chartCard, commandCard, findingCards, page, tableCard } from "../page.js";
import { size } from "../wording.js";
import { drawPeopleChart } from "./chart.js";
import { gainsTable, type Line, meansTable, peopleTable } from "./tables.js";
import {
  BASE_PURPOSE,
  cautions,
  commandForBase,
  method,
  metricName,
  scope,
  verdict,
} from "./wording.js";

function table([headings, ...lines]: Line[]): Markup {
  const draw = ({ cells: [name, ...figures], refusal, isChosen }: Line): Markup =>
    markup`<tr${isChosen && markup` class="chosen"`}><td class="words"><bdi>${name}</bdi></td>${figures.map((figure) => markup`<td>${figure}</td>`)}${
      refusal && markup`<td class="words quiet" colspan="${headings.cells.length}">${refusal}</td>`
    }</tr>\n`;
  const heads = headings.cells.map((heading) => markup`<th>${heading}</th>`);
  return tableCard(markup`${heads}`, markup`<tbody>${lines.map(draw)}</tbody>`);
}

function section(comparison: Comparison, result: PeopleResult): Markup {
  const { metric, people } = comparison;
  const reading =
    metric === "auc"
      ? `Higher is better: AUC is how often a positive example is ranked above a negative one. ${countText(people)} people have both.`
      : "Lower is better.";
  return markup`<h2>By ${metricName(metric)}</h2>
${chartCard((frame) => drawPeopleChart(comparison, result, frame))}
<p class="quiet">${reading} Point at a name to pick out its line.</p>
${table(meansTable(comparison, result))}
${table(gainsTable(comparison))}
<p class="quiet">Gains are over the base alone. One is clear when it exceeds the noise, which is its 95% confidence interval.</p>
`;
}

export function peopleHtml(result: PeopleResult, options: Required<HtmlOptions>): string {
  const { comparisons } = result;
  const [{ metric, budgetBytes }] = comparisons;
  const verdicts = comparisons.map((comparison) => verdict(comparison, result));
  const body = markup`<p class="quiet">A kilolearn sweep of ${scope(result)}.</p>
${findingCards(verdicts, cautions(result))}
<p class="quiet">${method(result)}</p>
${commandCard(BASE_PURPOSE, commandForBase(result, options.train))}
${comparisons.map((comparison) => section(comparison, result))}
<h2>Person by person</h2>
<details><summary>Each person's ${metricName(metric)} with a part of ${size(budgetBytes)}, from the most hurt to the most helped</summary>
${table(peopleTable(result))}</details>`;
  return page(options.title, "what a personal part adds", body);
}
