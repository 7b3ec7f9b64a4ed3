import { text } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import type { Step } from "./commands.js";

// Made-up streams of items, each with one thing that is hard for a suggester.

/** The share of steps whose item follows from the context. The rest are drawn by popularity. */
const HABIT = 0.7;

/** From 0 to `count - 1`, with chances that fall about as one over the rank. */
function popular(random: Random, count: number): number {
  return Math.floor((count + 1) ** random.uniform()) - 1;
}

/** The item that a cause leads to, the same each time. */
function habitOf(cause: number, count: number): number {
  return popular(new Random(cause + 1000), count);
}

function follow(random: Random, cause: number, count: number): number {
  return random.uniform() < HABIT ? habitOf(cause, count) : popular(random, count);
}

type Maker = (random: Random, previous: string, step: number) => Step;

/** Each item depends on the one before. All habits change every `period` steps. */
function chain(count: number, nameOf: (item: number) => string, period = Infinity): Maker {
  return (random, previous, step) => {
    const cause = Number(/\d+/.exec(previous)?.[0] ?? 0) + count * Math.floor(step / period);
    const item = random.uniform() < HABIT ? new Random(cause).below(count) : popular(random, count);
    return { context: { previous }, item: nameOf(item) };
  };
}

const short = (item: number): string => `c${item}`;

export const HABITS: Record<string, Maker> = {
  "60 items": chain(60, short),
  "Names of 50 bytes": chain(60, (item) => `/home/me/projects/website/src/pages/page-${item}.html`),
  "3,000 items": (random) => {
    const place = popular(random, 3000);
    return { context: { place: `p${place}` }, item: short(follow(random, place, 3000)) };
  },
  "Habits change every 500 steps": chain(30, short, 500),
  "2 of 40 fields matter": (random) => {
    const values = Array.from({ length: 40 }, () => random.below(8));
    const context = Object.fromEntries(values.map((value, i) => [`f${i}`, `v${value}`]));
    const cause = random.uniform() < 0.6 ? values[11] : 8 + values[29];
    return { context, item: short(follow(random, cause, 40)) };
  },
  "An hour and a latitude": (random) => {
    const [hour, north] = [24 * random.uniform(), random.uniform()];
    const cause = random.uniform() < 0.5 ? Math.floor(hour / 3) : 8 + Math.floor(5 * north);
    const context = { hour, latitude: 51.5 + north / 50 };
    return { context, item: short(follow(random, cause, 40)) };
  },
  "Twelve words, two on the topic": (random) => {
    const topic = popular(random, 30);
    const words = Array.from({ length: 12 }, (_, i) =>
      i < 2 ? `topic${topic}word${random.below(4)}` : `w${popular(random, 2000)}`,
    );
    const item = random.uniform() < HABIT ? topic : popular(random, 30);
    return { context: { message: text(words.join(" ")) }, item: short(item) };
  },
  "No context, 500 items": (random) => ({ context: {}, item: short(popular(random, 500)) }),
};

export function habitStream(name: string, length: number): Step[] {
  const random = new Random(1);
  let previous = "";
  return Array.from({ length }, (_, i) => {
    const step = HABITS[name](random, previous, i);
    previous = step.item;
    return step;
  });
}
