// Makes the base that the page ships with: node make-base.js FILE. The build runs it.
// A real site would learn its visitors' ratings here. These come from a made-up rule.
import { writeFileSync } from "node:fs";
import { ranker } from "kilolearn/ranker";
import { MENU } from "./dishes.js";

/** What each trait adds to the chance that a dish is wanted: always, and on each kind of evening. */
const USUAL_CHANCE = 0.4;
const ALWAYS = { pizza: 0.08, chicken: 0.08, garlicky: 0.04, tofu: -0.08, aubergine: -0.08 };
const BY_EVENING = {
  cold: { stew: 0.25, curry: 0.2, smoky: 0.08, creamy: 0.06, beef: 0.1, salad: -0.25 },
  hot: { salad: 0.25, tacos: 0.15, lemony: 0.12, prawn: 0.12, stew: -0.25 },
  busy: { noodles: 0.25, pizza: 0.1, spicy: 0.08, stew: -0.15, dumplings: -0.15 },
};

const RATINGS = 5000;
/** A prime, so that stepping by it visits every case, and like ones far apart. */
const STRIDE = 277;

const cases = Object.entries(BY_EVENING).flatMap(([evening, tastes]) =>
  MENU.map((dish) => {
    const lifts = Object.values(dish).map((trait) => (ALWAYS[trait] ?? 0) + (tastes[trait] ?? 0));
    return { evening, dish, chance: lifts.reduce((sum, lift) => sum + lift, USUAL_CHANCE) };
  }),
);

const base = ranker({ budget: "2KiB" });
for (let i = 0; i < RATINGS; i++) {
  const { evening, dish, chance } = cases[(i * STRIDE) % cases.length];
  base.learn({ evening }, dish, chance);
}
writeFileSync(process.argv[2], base.save());
