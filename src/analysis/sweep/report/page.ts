import { type Markup, markup } from "./markup.js";
import { type Frame, NARROW, WIDE } from "./plot.js";
import { STYLE } from "./style.js";
import type { Finding } from "./wording.js";

// The parts that the reports' pages share.

/** One page that needs no network and runs no script. */
export function page(title: string, subject: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}: ${subject}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.text;
}

export function findingCards(findings: Finding[], cautions: string[]): Markup {
  return markup`<dl>
${findings.map(
  ({ question, headline, detail }) =>
    markup`<div><dt>${question}</dt><dd><b>${headline}</b>${detail}</dd></div>\n`,
)}</dl>
${cautions.map((caution) => markup`<p class="caution">${caution}</p>\n`)}`;
}

/** A chart for each width of screen. The style shows one of them. */
export function chartCard(draw: (frame: Frame) => Markup): Markup {
  return markup`<div class="card wide">${draw(WIDE)}</div><div class="card narrow">${draw(NARROW)}</div>`;
}

/** It can take the focus, so that the keyboard scrolls a table that is too wide. */
export function tableCard(headings: Markup, bodies: Markup | Markup[]): Markup {
  return markup`<div class="card" tabindex="0"><table><thead><tr>${headings}</tr></thead>
${bodies}</table></div>`;
}

export function commandCard(purpose: string, pieces: string[]): Markup {
  return markup`<p>${purpose}</p>
<pre class="card"><code>${pieces.map((piece, i) => markup`${i > 0 && " "}<span>${piece}</span>`)}</code></pre>`;
}
