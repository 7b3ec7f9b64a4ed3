import { type RankerOptions, ranker } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import {
  asRounds,
  type Case,
  CHOICE_TABLES,
  labelsOf,
  play,
  type Round,
  readCases,
  readNumericCases,
} from "../lib/choices.js";
import { hasData, readLines } from "../lib/data.js";
import { FEEDS } from "../lib/feeds.js";
import { mean, percent, printTable, seeds, skip } from "../lib/report.js";

// What a ranker earns when it sees only its own picks' rewards.

const SEEDS = seeds(2);
const LATE_ROUNDS = 100;
const DRAWS = 100000;

function reward(roundsFor: (seed: number) => Round[], options: RankerOptions, delay = 0): number {
  return mean(
    SEEDS.map((seed) => {
      const luck = new Random(-seed);
      return play(ranker({ ...options, seed }), roundsFor(seed), () => luck.uniform(), delay);
    }),
  );
}

function tableRow(name: string, rewardOf: (cases: Case<number[]>[]) => number) {
  const rewards = CHOICE_TABLES.map((table) => rewardOf(readNumericCases(table)));
  const cells = CHOICE_TABLES.map((table, i) => [table, percent(rewards[i], 1)]);
  return { Ranker: name, ...Object.fromEntries(cells), Mean: percent(mean(rewards), 1) };
}

function rewardOn(cases: Case[], options: RankerOptions = {}, delay = 0): number {
  const rounds = asRounds(cases);
  return reward(() => rounds, options, delay);
}

/** As records, with columns from a thousandth to a million times their size, and gaps. */
function unscaled(cases: Case<number[]>[], gapShare: number): Case[] {
  const random = new Random(1);
  return cases.map(({ context, label }) => {
    const fields = context.map((value, i) => [
      `c${i}`,
      random.uniform() < gapShare ? null : (value + 50 * (i % 3)) * 1000 ** ((i % 4) - 1),
    ]);
    return { context: Object.fromEntries(fields), label };
  });
}

function adultRecords(): Case[] {
  return readCases("adult").map(({ context, label }) => {
    const fields = context.map((cell, i) => [`c${i}`, Number.isNaN(+cell) ? cell : +cell]);
    return { context: Object.fromEntries(fields), label };
  });
}

function bankQuestions(intents: number): Case[] {
  const cases = readLines("files/banking77-train.csv")
    .map((line) => /^(.*),(\w+_\w+\??)$/.exec(line))
    .flatMap((match) => (match ? [{ context: match[1], label: match[2] }] : []));
  const kept = labelsOf(cases).slice(0, intents);
  return cases.filter(({ label }) => kept.includes(label));
}

function contextRow(name: string, cases: Case[]) {
  const labels = labelsOf(cases);
  const counts = labels.map((each) => cases.filter(({ label }) => label === each).length);
  return {
    Context: name,
    Items: labels.length,
    Rounds: cases.length,
    "Best single item": percent(Math.max(...counts) / cases.length, 1),
    "8 KiB": percent(rewardOn(cases), 1),
    "64 KiB": percent(rewardOn(cases, { budget: "64KiB" }), 1),
  };
}

function feedRow({ name, roundsFor }: (typeof FEEDS)[number]) {
  const made = new Map(SEEDS.map((seed) => [seed, roundsFor(seed)]));
  const all = [...made.values()].flat();
  const rewardWith = (options: RankerOptions): string =>
    percent(
      reward((seed) => made.get(seed) as Round[], options),
      1,
    );
  return {
    Feed: name,
    Rounds: all.length / SEEDS.length,
    "At random": percent(mean(all.map(({ chances }) => mean(chances))), 1),
    "No options": rewardWith({}),
    "halfLife: 500": rewardWith({ halfLife: 500 }),
    "Knowing the truth": percent(mean(all.map(({ chances }) => Math.max(...chances))), 1),
  };
}

/** Draws again and again in one context, with a model that is still unsure. */
function drawRows() {
  const rounds = FEEDS[0].roundsFor(1);
  const [model, luck] = [ranker(), new Random(1)];
  play(model, rounds.slice(0, 300), () => luck.uniform());
  const { context, items } = rounds[300];
  const picks = seeds(DRAWS).map((nonce) => model.choose(context, items, nonce));
  const stated = new Map(picks.map(({ index, probability }) => [index, probability]));
  const rows = [...stated].map(([index, probability]) => {
    const share = picks.filter((pick) => pick.index === index).length / DRAWS;
    const errors = (share - probability) / Math.sqrt((probability * (1 - probability)) / DRAWS);
    return { index, probability, share, errors };
  });
  return rows
    .sort((a, b) => b.probability - a.probability)
    .map(({ index, probability, share, errors }) => ({
      Item: index,
      probability: percent(probability, 3),
      Picked: percent(share, 3),
      "Standard errors off": errors.toFixed(1),
    }));
}

if (hasData()) {
  printTable("Mean reward, with each class of a table as an item", [
    tableRow("no options (8 KiB)", (cases) => rewardOn(cases)),
    tableRow("4 KiB", (cases) => rewardOn(cases, { budget: "4KiB" })),
    tableRow("32 KiB", (cases) => rewardOn(cases, { budget: "32KiB" })),
    tableRow(`rewards ${LATE_ROUNDS} rounds late`, (cases) => rewardOn(cases, {}, LATE_ROUNDS)),
    tableRow("records, unscaled", (cases) => rewardOn(unscaled(cases, 0))),
    tableRow("the same with a tenth missing", (cases) => rewardOn(unscaled(cases, 0.1))),
  ]);
  printTable("Mean reward on other contexts", [
    contextRow("adult: categories and numbers", adultRecords()),
    contextRow("banking77: text, 10 intents", bankQuestions(10)),
    contextRow("banking77: text", bankQuestions(77)),
  ]);
} else skip("the choices on real tables", "the data sets in KILOLEARN_DATA");
printTable("Mean reward on made-up feeds, at 8 KiB", FEEDS.map(feedRow));
printTable(`Picks in ${DRAWS} draws`, drawRows());
