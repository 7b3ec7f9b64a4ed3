import { type Input, type Suggestion, suggester } from "kilolearn";
import { readCommands, type Step } from "../lib/commands.js";
import { hasData } from "../lib/data.js";
import { HABITS, habitStream } from "../lib/habits.js";
import { mean, percent, printTable, skip } from "../lib/report.js";

// Each item is guessed before it is learned.

const OFFERED = 3;
const HABIT_STEPS = 5000;
const BANDS = 5;
/** What a count keeps each time that its context recurs: the best of 0.8, 0.9, 0.95 and 0.98. */
const COUNT_KEPT = 0.9;

interface Guesser {
  suggest(context: Input, count: number): Suggestion[];
  learn(context: Input, item: string): void;
}

interface Guess {
  /** Of the right item among those offered, or -1. */
  place: number;
  /** Of the first that was offered. */
  probability: number;
}

function play(guesser: Guesser, steps: Step[]): Guess[] {
  return steps.map(({ context, item }) => {
    const offered = guesser.suggest(context, OFFERED);
    guesser.learn(context, item);
    const place = offered.findIndex((each) => each.item === item);
    return { place, probability: offered[0]?.probability ?? 0 };
  });
}

const firstRate = (guesses: Guess[]): number => mean(guesses.map(({ place }) => +(place === 0)));
const offeredRate = (guesses: Guess[]): number => mean(guesses.map(({ place }) => +(place >= 0)));

function likeliest(shares: Iterable<[string, number]>, count: number): Suggestion[] {
  const sorted = [...shares].sort((a, b) => b[1] - a[1]).slice(0, count);
  return sorted.map(([item, probability]) => ({ item, probability }));
}

/** Fading counts of what followed the previous command, backed by those of all commands. */
function counting(): Guesser {
  const overall = new Map<string, number>();
  const rows = new Map<string, Map<string, number>>();
  const rowOf = (context: Input): Map<string, number> => {
    const { previous } = context as { previous: string };
    return rows.get(previous) ?? (rows.set(previous, new Map()).get(previous) as typeof overall);
  };
  return {
    suggest(context, count) {
      const row = rowOf(context);
      const scores = [...overall].map(([item, uses]): [string, number] => [
        item,
        (row.get(item) ?? 0) + (1 - COUNT_KEPT) * uses,
      ]);
      return likeliest(scores, count);
    },
    learn(context, item) {
      for (const counts of [overall, rowOf(context)]) {
        for (const [each, uses] of counts) counts.set(each, COUNT_KEPT * uses);
        counts.set(item, 1 + (counts.get(item) ?? 0));
      }
    },
  };
}

function commandsRow(name: string, people: Guess[][]): Record<string, string> {
  return {
    Model: name,
    "First guess": percent(mean(people.map(firstRate)), 1),
    "First three": percent(mean(people.map(offeredRate)), 1),
  };
}

function bandsOf(guesses: Guess[]): Record<string, string | number>[] {
  return Array.from({ length: BANDS }, (_, band) => {
    const within = guesses.filter(({ probability }) => Math.floor(probability * BANDS) === band);
    return {
      Probability: `${band / BANDS} to ${(band + 1) / BANDS}`,
      Guesses: within.length,
      Said: percent(mean(within.map(({ probability }) => probability)), 1),
      Right: percent(firstRate(within), 1),
    };
  });
}

function studyCommands(): void {
  const people = readCommands();
  const playAll = (make: () => Guesser): Guess[][] => people.map((steps) => play(make(), steps));
  const budgets = ["512B", "1KiB", "2KiB", "8KiB"];
  const played = budgets.map((budget) => playAll(() => suggester({ budget })));
  printTable("The next shell command", [
    ...budgets.map((budget, i) => commandsRow(budget, played[i])),
    commandsRow("Fading counts, unbounded", playAll(counting)),
  ]);
  printTable("The first guess's probability, at 1 KiB", bandsOf(played[1].flat()));
}

function habitsRow(name: string): Record<string, string> {
  const steps = habitStream(name, HABIT_STEPS);
  const budgets = ["1KiB", "4KiB", "32KiB"];
  const played = budgets.map((budget) => play(suggester({ budget }), steps).slice(HABIT_STEPS / 2));
  const cells = budgets.map((budget, i) => [budget, percent(offeredRate(played[i]), 1)]);
  const said = mean(played[1].map(({ probability }) => probability));
  return {
    Stream: name,
    ...Object.fromEntries(cells),
    Said: percent(said, 1),
    Right: percent(firstRate(played[1]), 1),
  };
}

if (hasData()) studyCommands();
else skip("the shell commands", "the data sets in KILOLEARN_DATA");
printTable("Made-up streams", Object.keys(HABITS).map(habitsRow));
