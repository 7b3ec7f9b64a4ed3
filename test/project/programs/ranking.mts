// What a ranker's types give and refuse. The mistakes are compiled, and never run.

import assert from "node:assert/strict";
import { load, plan, type Ranker, ranker } from "kilolearn";
import * as alone from "kilolearn/ranker";

interface Film {
  title: string;
  minutes: number;
}
const films: Film[] = [{ title: "Up", minutes: 96 }];

const base = ranker({ budget: "8KiB", halfLife: 500, names: true });
base.learn({ hour: 20 }, films[0], true);
const best: Film = base.rank({ hour: 20 }, films, 1)[0].item;
const section: "news" | "sport" = base.choose([], ["news", "sport"], "request 1").item;
const mine: Ranker = alone.load(ranker({ base }).save(), { base });
assert.deepEqual([best, typeof section, mine.examples], [films[0], "string", 0]);
assert.equal(load<Ranker>(base.save()).explain({}, 7)[0].item, "7");
assert.deepEqual(
  plan({ method: "ranker", base, halfLife: 50 }),
  alone.plan({ base, halfLife: 50 }),
);

export function mistakes(): void {
  // @ts-expect-error
  ranker({ halflife: 100 });
  // @ts-expect-error
  plan({ method: "ranker", halfLife: "long" });
  // @ts-expect-error
  base.learn({}, "news", "clicked");
  // @ts-expect-error
  base.rank({}, "news");
}
