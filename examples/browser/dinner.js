import { load, ranker } from "kilolearn/ranker";
import { MENU, TRAITS, traitsShared } from "./dishes.js";
import { KeptModel } from "./kept-model.js";

const BASE_URL = new URL("../../dist/example/dinner-base.kl", import.meta.url);
/** What an offer loses of its chance for each trait that another offer has too. */
const REPEAT_COST = 0.1;

function logOdds(chance) {
  return Math.log(chance / (1 - chance));
}

export async function fetchBase() {
  const response = await fetch(BASE_URL);
  if (!response.ok) throw new Error(`status ${response.status}`);
  return load(await response.arrayBuffer());
}

/** Recommends dishes from a base that everyone shares, and a part that learns one visitor. */
export class Dinner {
  evening = "cold";
  /** Rated or skipped since the page was opened. */
  #passed = new Set();

  constructor(base) {
    this.base = base;
    this.taste = new KeptModel({
      key: "kilolearn-taste",
      subject: "Your ratings",
      make: () => ranker({ base, budget: "1KiB" }),
      // With rebase, a visitor's part outlives a new release of the base.
      load: (bytes) => load(bytes, { base, rebase: true }),
    });
  }

  /** Every dish, best first, with the chance that this visitor wants it and that others do. */
  ranking() {
    const context = { evening: this.evening };
    const usual = new Map(this.base.rank(context, MENU).map(({ item, score }) => [item, score]));
    return this.taste.model
      .rank(context, MENU)
      .map(({ item, score }) => ({ dish: item, score, usual: usual.get(item) }));
  }

  /** The best dishes that are still to be seen, and unlike each other, so that each teaches something. */
  offers(count) {
    if (this.#passed.size > MENU.length - count) this.#passed.clear();
    const left = this.ranking().filter(({ dish }) => !this.#passed.has(dish));
    const offers = [];
    const worthOf = ({ dish, score }) =>
      offers.reduce((worth, other) => worth - REPEAT_COST * traitsShared(dish, other.dish), score);
    while (offers.length < count) {
      offers.push(left.sort((a, b) => worthOf(b) - worthOf(a)).shift());
    }
    return offers.sort((a, b) => b.score - a.score);
  }

  /** What each trait adds to a dish's log odds for this visitor, beyond what it adds for others. */
  leanings() {
    const ranking = this.ranking();
    const liftOf = (some) =>
      some.reduce((sum, { score, usual }) => sum + logOdds(score) - logOdds(usual), 0) /
      some.length;
    const having = (trait) => ranking.filter(({ dish }) => Object.values(dish).includes(trait));
    return TRAITS.map((trait) => ({ trait, lift: liftOf(having(trait)) - liftOf(ranking) })).sort(
      (a, b) => Math.abs(b.lift) - Math.abs(a.lift),
    );
  }

  rate(dish, isWanted) {
    this.taste.learn({ evening: this.evening }, dish, isWanted);
    this.skip(dish);
  }

  skip(dish) {
    this.#passed.add(dish);
  }

  forget() {
    this.taste.forget();
    this.#passed.clear();
  }
}
