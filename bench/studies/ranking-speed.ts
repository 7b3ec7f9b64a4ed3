import { classifier, type Engine, type RankerItem, ranker } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import { elapsedMs, median, printTable, seeds } from "../lib/report.js";

// `rank` against what a user would otherwise write: a classifier's `probability` for each item.
// The classifier gets the context and the item side by side, so it does not even cross them.

const ITEMS = 1000;
const EXAMPLES = 2000;
const PASSES = 41;
const random = new Random(1);

function contextOf(fields: number): Record<string, string | number> {
  const values = seeds(fields).map((i) => (i % 2 ? `v${random.below(6)}` : 100 * random.uniform()));
  return Object.fromEntries(values.map((value, i) => [`field${i}`, value]));
}

function recordOf(id: number): RankerItem {
  const [kind, brand] = [`k${random.below(12)}`, `b${random.below(40)}`];
  return { id: `item${id}`, kind, brand, price: 5 + 100 * random.uniform() };
}

function race(fields: number, what: string, items: RankerItem[]): Record<string, string | number> {
  const rival = classifier();
  const rankers = (["wasm", "js"] as Engine[]).map((engine) => ranker({ engine }));
  for (let i = 0; i < EXAMPLES; i++) {
    const [context, item, liked] = [contextOf(fields), items[i % ITEMS], random.uniform() < 0.3];
    rival.learn({ context, item }, liked);
    for (const model of rankers) model.learn(context, item, liked);
  }
  const context = contextOf(fields);
  const inputs = items.map((item) => ({ context, item }));
  const calls = [
    () => inputs.map((input) => rival.probability(input)),
    () => rankers[0].rank(context, items),
    () => rankers[0].rank(context, items, 10),
    () => rankers[1].rank(context, items),
  ];
  const passes = seeds(PASSES).map(() => calls.map(elapsedMs));
  const [each, all, ten, onJs] = calls.map((_, i) => median(passes.map((pass) => pass[i])));
  return {
    "Context's fields": fields,
    Items: what,
    "probability, ms": each.toFixed(2),
    "rank, ms": all.toFixed(2),
    "As fast": `${(each / all).toFixed(1)}x`,
    "Best 10 only": `${(each / ten).toFixed(1)}x`,
    "Without the kernel": `${(each / onJs).toFixed(1)}x`,
  };
}

const ids = seeds(ITEMS).map((id) => `item${id}`);
const records = seeds(ITEMS).map(recordOf);
printTable(
  `Ordering ${ITEMS} items, at 8 KiB`,
  [5, 10, 20, 40].flatMap((fields) => [
    race(fields, "ids", ids),
    race(fields, "records of 4 fields", records),
  ]),
);
