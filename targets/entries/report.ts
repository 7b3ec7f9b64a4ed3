export { type ChartOptions, sweepChart } from "../../src/analysis/sweep/report/chart.js";
export { sweepCsv } from "../../src/analysis/sweep/report/csv.js";
export { type HtmlOptions, sweepHtml } from "../../src/analysis/sweep/report/html.js";
