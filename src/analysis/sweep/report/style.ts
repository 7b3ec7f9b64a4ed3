import { markup } from "./markup.js";

export const STYLE = markup`
:root { color-scheme: light; font: 15px/1.5 system-ui, sans-serif; color: #1f2933; background: #f4f6f8 }
body { max-width: 800px; margin: 0 auto; padding: 24px 16px 48px }
h1 { font-size: 1.6rem; line-height: 1.25; margin: 0; overflow-wrap: anywhere }
h2 { font-size: 1.1rem; margin: 32px 0 10px }
p { margin: 8px 0 }
.quiet, th, dt { color: #5f6b7a }
.card, dl > div { background: #fff; border: 1px solid #dde2e8; border-radius: 8px }
.card { overflow-x: auto; margin-top: 16px }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(220px, 1fr)); gap: 12px; margin: 20px 0 12px }
dl > div { padding: 12px 16px }
dl > div:first-child { background: #e6f4ea; border-color: #a9d5b6 }
dt { font-size: .87rem }
dd { margin: 0; overflow-wrap: anywhere }
dd b { display: block; font-size: 1.6rem; line-height: 1.3 }
.caution { padding: 8px 16px; border-left: 4px solid #c98f00; background: #fff8e6 }
svg { display: block; width: 100%; height: auto; cursor: default }
svg:has(.series:hover) .series:not(:hover) { opacity: .15 }
table { width: 100%; border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: 4px 12px; text-align: right; white-space: nowrap }
th { font-weight: 500; padding-block: 8px }
th:first-child, td:first-child, .words { text-align: left }
.words { min-width: 6em; white-space: normal; overflow-wrap: anywhere }
tbody { border-top: 1px solid #dde2e8 }
.chosen { background: #e6f4ea; font-weight: 600 }
.bar { width: 45% }
.bar div { height: 10px; border-radius: 2px; background: #0072b2 }
.bar .against { background: #d55e00 }
.narrow { display: none }
pre.card { margin: 0; padding: 10px 16px; white-space: pre-wrap; overflow-wrap: anywhere; user-select: all }
pre span { display: inline-block }
@media (max-width: 600px) {
  .wide { display: none }
  .narrow { display: block }
  table { font-size: .82rem }
  th, td { padding-inline: 5px }
  th:first-child, td:first-child { padding-left: 10px }
  th { white-space: normal }
  .bar { width: 25% }
}
@media print { :root { background: none } .card, tbody { break-inside: avoid } }
`;
