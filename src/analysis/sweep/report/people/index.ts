// The forms that need d3 or Papa Parse, so that the command line loads them together when asked.
export { peopleChart } from "./chart.js";
export { peopleCsv } from "./csv.js";
export { peopleHtml } from "./html.js";
