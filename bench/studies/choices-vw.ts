import { CHOICE_TABLES, readNumericCases } from "../lib/choices.js";
import { hasData } from "../lib/data.js";
import { mean, percent, printTable, skip } from "../lib/report.js";
import { asVwText, VW_SETTINGS, vwReward } from "../lib/vw-bandit.js";

// Vowpal Wabbit on the tables of the `choices` study, with settings chosen in hindsight.

function rowOf(setting: string, rewards: number[]): Record<string, string> {
  const cells = CHOICE_TABLES.map((table, i) => [table, percent(rewards[i], 1)]);
  return { Setting: setting, ...Object.fromEntries(cells), Mean: percent(mean(rewards), 1) };
}

const binary = process.env.VW;
if (binary && hasData()) {
  const tables = CHOICE_TABLES.map((table) => asVwText(readNumericCases(table)));
  const runs = VW_SETTINGS.map((flags) => ({
    flags,
    rewards: tables.map((table) => vwReward(binary, table, flags)),
  })).sort((a, b) => mean(b.rewards) - mean(a.rewards));
  const best = tables.map((_, i) => Math.max(...runs.map(({ rewards }) => rewards[i])));
  printTable(`Mean reward of --cb_explore_adf: the best of ${runs.length} settings`, [
    ...runs.slice(0, 3).map(({ flags, rewards }) => rowOf(flags, rewards)),
    rowOf("the best for each table", best),
  ]);
} else skip("Vowpal Wabbit's choices", "its binary in VW and the data sets in KILOLEARN_DATA");
