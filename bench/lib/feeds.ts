import type { RankerItem } from "kilolearn";
import { sigmoid } from "../../src/structures/math.js";
import { Random } from "../../src/structures/random.js";
import type { Round } from "./choices.js";

// Made-up feeds, whose rewards are mostly chance. Few of a visitor's fields matter.

const SEGMENTS = 4;

function times<Each>(count: number, make: (index: number) => Each): Each[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function visitor(random: Random) {
  const segment = random.below(SEGMENTS);
  const age = 20 + 40 * random.uniform();
  const [device, city] = [`d${random.below(3)}`, `c${random.below(50)}`];
  return {
    segment,
    age,
    context: { segment: `s${segment}`, device, city, age, x: random.normal() },
  };
}

/** For each item, its log odds in each segment. */
function tastes(random: Random, items: number, level: number, byItem: number, bySegment: number) {
  return times(items, () => {
    const own = level + byItem * random.normal();
    return times(SEGMENTS, () => own + bySegment * random.normal());
  });
}

function roundOf(random: Random, taste: number[][], first = 0, count = taste.length): Round {
  const { segment, context } = visitor(random);
  const items = times(count, (i) => first + i);
  return { context, items, chances: items.map((item) => sigmoid(taste[item][segment])) };
}

function rareClicks(random: Random): Round[] {
  const taste = tastes(random, 20, -3, 0.5, 0.6);
  return times(30000, () => roundOf(random, taste));
}

function manyItems(random: Random): Round[] {
  const taste = tastes(random, 300, -2, 1, 0);
  return times(6000, () => roundOf(random, taste));
}

/** Fifteen items are on offer, and a new one replaces the oldest every 50 rounds. */
function news(random: Random): Round[] {
  const taste = tastes(random, 615, -1.5, 0.7, 0.7);
  return times(30000, (now) => roundOf(random, taste, Math.floor(now / 50), 15));
}

/** All tastes are drawn anew every 4,000 rounds. */
function drifting(random: Random): Round[] {
  return times(5, () => tastes(random, 10, -1, 0, 1.2)).flatMap((taste) =>
    times(4000, () => roundOf(random, taste)),
  );
}

/** Each of six items suits four hours of the day. */
function hours(random: Random): Round[] {
  const items = times(6, (item) => item);
  return times(4000, () => {
    const hour = random.below(24);
    const chances = items.map((item) => (item === hour >> 2 ? 0.7 : 0.1));
    return { context: { ...visitor(random).context, hour }, items, chances };
  });
}

/** Thirty of 400 records are on offer. A segment likes some kinds, and the old like dear things. */
function shop(random: Random): Round[] {
  const taste = tastes(random, 8, -1.5, 0, 0.8);
  const goods = times(400, (id) => {
    const [kind, dearness] = [random.below(taste.length), random.normal()];
    const item: RankerItem = { id: `g${id}`, kind: `k${kind}`, price: 20 * Math.exp(dearness) };
    return { item, kind, dearness, own: 0.3 * random.normal() };
  });
  return times(8000, () => {
    const { segment, age, context } = visitor(random);
    const shown = goods.slice(random.below(goods.length - 30)).slice(0, 30);
    return {
      context,
      items: shown.map(({ item }) => item),
      chances: shown.map(({ kind, dearness, own }) =>
        sigmoid(own + taste[kind][segment] + (dearness * (age - 40)) / 30),
      ),
    };
  });
}

export const FEEDS = Object.entries({
  "20 ids, rare clicks": rareClicks,
  "300 ids, the same for all": manyItems,
  "15 ids, a new one every 50 rounds": news,
  "10 ids, new tastes every 4,000 rounds": drifting,
  "6 ids, by the hour": hours,
  "30 of 400 records": shop,
}).map(([name, make]) => ({ name, roundsFor: (seed: number) => make(new Random(seed)) }));
