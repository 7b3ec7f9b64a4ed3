import { classifier, type Engine, ranker } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import { elapsedMs, median, printTable, seeds } from "../lib/report.js";

// `rank` against what a user would otherwise write: a classifier's `probability` for each item.
// One classifier gets the context and the item side by side, which is quick but cannot rank by
// context. The other gets the ranker's features: the item's, and each one paired with the context's.

const ITEMS = 1000;
const EXAMPLES = 2000;
const PASSES = 31;
const random = new Random(1);

type Fields = Record<string, string | number>;
type Item = string | Fields;

function contextOf(fields: number): Fields {
  const values = seeds(fields).map((i) => (i % 2 ? `v${random.below(6)}` : 100 * random.uniform()));
  return Object.fromEntries(values.map((value, i) => [`field${i}`, value]));
}

function recordOf(id: number): Item {
  const [kind, brand] = [`k${random.below(12)}`, `b${random.below(40)}`];
  return { id: `item${id}`, kind, brand, price: 5 + 100 * random.uniform() };
}

function featuresOf(fields: Fields): [string, number][] {
  return Object.entries(fields).map(([key, value]) =>
    typeof value === "number" ? [key, value] : [`${key}=${value}`, 1],
  );
}

function crossed(context: Fields, item: Item): Fields {
  const own = featuresOf(typeof item === "string" ? { item } : item);
  const pairs = featuresOf(context).flatMap(([first, x]) =>
    own.map(([second, y]) => [`${first} ${second}`, x * y]),
  );
  return Object.fromEntries([...own, ...pairs]);
}

function race(fields: number, what: string, items: Item[]): Record<string, string | number> {
  const [sideBySide, crossing] = [classifier(), classifier()];
  const rankers = (["wasm", "js"] as Engine[]).map((engine) => ranker({ engine }));
  for (let i = 0; i < EXAMPLES; i++) {
    const [context, item, liked] = [contextOf(fields), items[i % ITEMS], random.uniform() < 0.3];
    sideBySide.learn({ context, item }, liked);
    crossing.learn(crossed(context, item), liked);
    for (const model of rankers) model.learn(context, item, liked);
  }
  const context = contextOf(fields);
  const inputs = items.map((item) => ({ context, item }));
  const crossedInputs = items.map((item) => crossed(context, item));
  const calls = [
    () => crossedInputs.map((input) => crossing.probability(input)),
    () => inputs.map((input) => sideBySide.probability(input)),
    () => rankers[0].rank(context, items),
    () => rankers[0].rank(context, items, 10),
    () => rankers[1].rank(context, items),
  ];
  const passes = seeds(PASSES).map(() => calls.map(elapsedMs));
  const [same, each, all, ten, onJs] = calls.map((_, i) => median(passes.map((pass) => pass[i])));
  return {
    "Context's fields": fields,
    Items: what,
    "rank, ms": all.toFixed(2),
    "Against the same features": `${(same / all).toFixed(1)}x`,
    "Against side by side": `${(each / all).toFixed(1)}x`,
    "Side by side, best 10 only": `${(each / ten).toFixed(1)}x`,
    "Side by side, no kernel": `${(each / onJs).toFixed(1)}x`,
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
