import { fail, show } from "../errors.js";
import { hashText, ROOT } from "../features/ids.js";
import { eachWord, spell, Text } from "../features/text.js";
import { sizeOption } from "../learners/sketches/sizes.js";
import type { CommonOptions } from "../memory/blueprint.js";
import { part } from "../memory/layout.js";
import { type OptionsOf, whole } from "../memory/options.js";
import { requireConsistent } from "../memory/snapshot.js";
import type { Store } from "../memory/store.js";
import { Model, type Standalone } from "../models/model.js";
import { mix } from "../structures/hash.js";
import { Random } from "../structures/random.js";
import { allocateFinder, areCounts, FINDER_OPTIONS, finderParts } from "./ratios/layout.js";
import { LearnedRatios } from "./ratios/learned.js";
import { type Item, NamedItems } from "./ratios/named-items.js";

// Streaming pointwise mutual information: section 8.3 of Tai, Sharan, Bailis and Valiant. One
// stream is the pairs of a text, and the other is pairs made up from a sample of its words.

export interface PairOptions extends CommonOptions, OptionsOf<typeof pmiMethod> {}

export interface Pair extends Item {
  /** The natural log of how many times more often the words meet than they would by chance. */
  pmi: number;
}

const RESERVOIR_SHARE = 1 / 8;

function pairId(first: number, second: number): number {
  return mix(mix(first) + second) >>> 0;
}

/** Visits the words of a passage in order. `wordOf` is only called for a name that is kept. */
function eachToken(passage: unknown, visit: (id: number, wordOf: () => string) => void): void {
  const content = passage instanceof Text ? passage.content : passage;
  if (typeof content === "string") {
    let reached = 0;
    eachWord(content, ROOT, (id, start, end) => {
      // In scripts without spaces, pairs of characters are words too, and would pair with their halves.
      if (start >= reached) visit(id, () => spell(content, start, end));
      reached = end;
    });
  } else if (Array.isArray(content) && Array.from(content).every((x) => typeof x === "string")) {
    for (const token of content) visit(hashText(ROOT, token), () => token);
  } else {
    fail("INVALID_EXAMPLE", `the passage is ${show(passage)}: give a string or a list of strings`);
  }
}

/** Finds the pairs of words that are most strongly associated. Its `examples` are words. */
export class PairFinder extends Model {
  private readonly ratios: LearnedRatios;
  private readonly items: NamedItems;
  private readonly reservoir: Int32Array;
  private readonly random: Random;

  /** @internal */
  constructor(store: Store) {
    super(store);
    // Half a made-up pair: more would hide how rarely the words of a collocation meet by chance.
    this.ratios = new LearnedRatios(store, 0.5 / store.settings.negatives);
    this.items = new NamedItems(store, this.ratios.heap);
    this.reservoir = store.parts.reservoir as Int32Array;
    this.random = new Random(store.seed, store.parts.draws as Float64Array);
    requireConsistent(areCounts(store.parts.draws) && this.items.isConsistent(), "pmi state");
  }

  /** Takes a sentence, a paragraph or a list of tokens. No pair reaches from one call to the next. */
  learn(passage: string | Text | readonly string[]): void {
    const recent: { id: number; wordOf: () => string }[] = [];
    eachToken(passage, (id, wordOf) => {
      this.sample(id);
      for (const earlier of recent) {
        const pair = this.learnPair(earlier.id, id);
        if (this.items.wants(pair)) this.items.hear(pair, `${earlier.wordOf()} ${wordOf()}`);
      }
      if (recent.push({ id, wordOf }) > this.store.settings.window) recent.shift();
    });
  }

  /** The pairs of highest PMI, each named by its two words with a space between. */
  top(count = 10): Pair[] {
    return this.items.top(
      count,
      (_id, pmi) => (pmi > 0 ? { pmi } : undefined),
      ({ pmi }) => pmi,
    );
  }

  /** Keeps the reservoir a uniform sample of the words so far. */
  private sample(word: number): void {
    const before = this.store.examples[0]++;
    const place = before < this.reservoir.length ? before : this.random.below(before + 1);
    if (place < this.reservoir.length) this.reservoir[place] = word;
  }

  private learnPair(first: number, second: number): number {
    const negatives = this.store.settings.negatives;
    const sampled = Math.min(this.store.examples[0], this.reservoir.length);
    const pair = pairId(first, second);
    this.ratios.observe(pair, 1, 1 / negatives);
    for (let i = 0; i < negatives; i++) {
      const draw = this.random.below(2 * sampled);
      const other = this.reservoir[draw >> 1];
      this.ratios.observe(
        draw & 1 ? pairId(first, other) : pairId(other, second),
        0,
        1 / negatives,
      );
    }
    return pair;
  }
}

export const pmiMethod = {
  kind: "standalone",
  name: "pmi",
  code: 27,
  summary: "The most strongly associated pairs of words in a text",
  options: [
    ...FINDER_OPTIONS,
    // How many of the words before it each word is paired with.
    whole("window", 1, 1, 64),
    // Made-up pairs for each real one.
    whole("negatives", 5, 1, 100),
    // How many words the sample holds.
    sizeOption("reservoir"),
  ],
  layout({ bytes, settings }) {
    const words = settings.reservoir || Math.max(1, (bytes * RESERVOIR_SHARE) >> 2);
    return finderParts(bytes, settings, [
      part("draws", Float64Array, 1),
      part("reservoir", Int32Array, words),
    ]);
  },
  wrap: (store) => new PairFinder(store),
} as const satisfies Standalone<PairFinder>;

export function pairFinder(options: PairOptions = {}): PairFinder {
  return new PairFinder(allocateFinder(pmiMethod, options));
}
