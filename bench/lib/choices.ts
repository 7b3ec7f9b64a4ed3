import type { Input, Ranker, RankerItem } from "kilolearn";
import { readLines } from "./data.js";
import { mean } from "./report.js";

/** One call of `choose`: the items on offer, and each one's chance of a reward. */
export interface Round {
  context: Input;
  items: RankerItem[];
  chances: number[];
}

export const CHOICE_TABLES = ["digits", "letter", "segment", "shuttle"];
const ROWS_MAX = 10000;

export interface Case<Context = Input> {
  context: Context;
  label: string;
}

export function readCases(table: string): Case<string[]>[] {
  return readLines(`tables/${table}.csv`)
    .slice(1, 1 + ROWS_MAX)
    .map((line) => line.split(","))
    .map((cells) => ({ context: cells.slice(0, -1), label: cells[cells.length - 1] }));
}

export function readNumericCases(table: string): Case<number[]>[] {
  return readCases(table).map(({ context, label }) => ({ context: context.map(Number), label }));
}

export function labelsOf(cases: Case<unknown>[]): string[] {
  return [...new Set(cases.map(({ label }) => label))].sort();
}

/** Each class is an item, and only the right one is rewarded. */
export function asRounds(cases: Case[]): Round[] {
  const items = labelsOf(cases);
  return cases.map(({ context, label }) => ({
    context,
    items,
    chances: items.map((item) => +(item === label)),
  }));
}

/** The mean chance of the picks. The model learns each pick's reward `delay` rounds later. */
export function play(model: Ranker, rounds: Round[], uniform: () => number, delay = 0): number {
  const picks: number[] = [];
  return mean(
    rounds.map(({ context, items, chances }, now) => {
      picks.push(model.choose(context, items, now).index);
      if (now >= delay) {
        const [due, index] = [rounds[now - delay], picks[now - delay]];
        model.learn(due.context, due.items[index], uniform() < due.chances[index]);
      }
      return chances[picks[now]];
    }),
  );
}
