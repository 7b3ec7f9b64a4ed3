// What a suggester's types give and refuse. The mistakes are compiled, and never run.

import assert from "node:assert/strict";
import { load, plan, type Suggester, type Suggestion, suggester } from "kilolearn";
import * as alone from "kilolearn/suggester";

const next = suggester({ budget: "1KiB", fields: { query: "text" } });
next.learn({ query: "list files" }, "ls");
const offered: Suggestion[] = next.suggest({}, 3, { prefix: "l", among: new Set(["ls"]) });
const again: Suggester = alone.load(next.save());
assert.deepEqual(again.items, [offered[0].item]);
assert.equal(load<Suggester>(next.save()).forget("ls"), true);
assert.deepEqual(plan({ method: "suggester", budget: 2048 }), alone.plan({ budget: 2048 }));

const menu = suggester<"open" | "save">();
menu.learn([], "open");
const action: "open" | "save" = menu.suggest([], 1)[0].item;
assert.equal(action, "open");

export function mistakes(): void {
  // @ts-expect-error
  suggester({ budgte: 100 });
  // @ts-expect-error
  plan({ method: "suggester", halfLife: 5 });
  // @ts-expect-error
  next.learn({}, 7);
  // @ts-expect-error
  menu.learn({}, "close");
  // @ts-expect-error
  next.suggest({}, 3, { among: "ls" });
}
