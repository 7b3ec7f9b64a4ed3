import { spawnSync } from "node:child_process";
import { type Case, labelsOf } from "./choices.js";
import { mean } from "./report.js";

// Vowpal Wabbit plays a table as a bandit by itself, with --cbify, and reports its share of
// wrong picks, whatever losses it learns from.

const EXPLORERS = [
  "--epsilon 0",
  "--epsilon 0.02",
  "--bag 4 --greedify",
  "--cover 4 --psi 0.1 --nounif",
  "--regcbopt --mellowness 0.0001",
  "--regcbopt --mellowness 0.01",
  "--regcbopt --mellowness 0.001 --sgd",
];
const RATES = [0.25, 1, 4];
/** The loss of the right pick. That of a wrong one is 1 more, and untried items start at 0. */
const BEST_LOSSES = [0, -0.5, -1];

export const VW_SETTINGS = EXPLORERS.flatMap((explorer) =>
  RATES.flatMap((rate) =>
    BEST_LOSSES.map((best) => `${explorer} -l ${rate} --loss0 ${best} --loss1 ${best + 1}`),
  ),
);

/** With each column standardised over the whole table, which is more than the ranker is told. */
export function asVwText(cases: Case<number[]>[]): { text: string; items: number } {
  const labels = labelsOf(cases);
  const scales = cases[0].context.map((_, column) => {
    const level = mean(cases.map(({ context }) => context[column]));
    const spread = Math.sqrt(mean(cases.map(({ context }) => (context[column] - level) ** 2)));
    return (value: number) => ((value - level) / (spread || 1)).toFixed(4);
  });
  const lines = cases.map(({ context, label }) => {
    const features = context.map((value, column) => `c${column}:${scales[column](value)}`);
    return `${labels.indexOf(label) + 1} |x ${features.join(" ")}\n`;
  });
  return { text: lines.join(""), items: labels.length };
}

export function vwReward(
  binary: string,
  { text, items }: ReturnType<typeof asVwText>,
  flags: string,
): number {
  const all = `--cbify ${items} --cb_explore_adf --cb_type mtr ${flags}`.split(" ");
  const { stderr } = spawnSync(binary, all, { input: text, encoding: "utf8" });
  const loss = /average loss = (\S+)/.exec(stderr)?.[1];
  if (loss === undefined) throw new Error(`Vowpal Wabbit failed: ${stderr}`);
  return 1 - Number(loss);
}
