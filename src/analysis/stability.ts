import { fail, show } from "../errors.js";
import { isList } from "../features/sparse.js";
import { readOption, whole } from "../memory/options.js";

export interface StabilityOptions {
  /** How many features there are to choose from. */
  dimension: number;
  /** How many of the latest selections are compared: 10 by default. */
  window?: number;
}

/** Ids, or what a model's `top()` returns. */
export type Selection = ArrayLike<number | { id: number }>;

function idsOf(selection: Selection): Set<number> {
  if (!isList(selection)) {
    fail("INVALID_EXAMPLE", `the selection is ${show(selection)}: give ids, or what top() returns`);
  }
  return new Set(
    Array.from(selection, (feature) => {
      const id = typeof feature === "number" ? feature : feature?.id;
      if (typeof id !== "number" || id >>> 0 !== id) {
        fail("INVALID_EXAMPLE", `a selected id is ${show(id)}: give one from 0 to 4294967295`);
      }
      return id;
    }),
  );
}

/**
 * How little a selection of features changes: the measure of Nogueira, Sechidis and Brown (2018)
 * over a sliding window, as in FIRES. Made by `stability()`. It holds only the window's ids.
 */
export class Stability {
  private readonly dimension: number;
  private readonly window: number;
  private readonly selections: Set<number>[] = [];
  /** How many selections of the window hold each id; then the sums of those counts and of their squares. */
  private readonly counts = new Map<number, number>();
  private total = 0;
  private squares = 0;

  /** @internal */
  constructor(dimension: number, window: number) {
    this.dimension = dimension;
    this.window = window;
  }

  /** 1 when the selections are the same, about 0 when they are random, `undefined` before the second. */
  get value(): number | undefined {
    const rounds = this.selections.length;
    if (rounds < 2) return undefined;
    const variance = (rounds * this.total - this.squares) / (rounds * (rounds - 1));
    const selected = this.total / rounds;
    return variance === 0 ? 1 : 1 - variance / (selected * (1 - selected / this.dimension));
  }

  /** Takes in the present selection, and returns the new `value`. */
  observe(selection: Selection): number | undefined {
    const ids = idsOf(selection);
    let distinct = this.counts.size;
    for (const id of ids) if (!this.counts.has(id)) distinct++;
    if (distinct > this.dimension) {
      fail(
        "INVALID_EXAMPLE",
        `${distinct} features have been selected, of a dimension of ${this.dimension}: give a larger one`,
      );
    }
    this.tally(ids, 1);
    if (this.selections.push(ids) > this.window) this.tally(this.selections.shift() ?? [], -1);
    return this.value;
  }

  private tally(ids: Iterable<number>, change: number): void {
    for (const id of ids) {
      const before = this.counts.get(id) ?? 0;
      const after = before + change;
      this.total += change;
      this.squares += after * after - before * before;
      if (after === 0) this.counts.delete(id);
      else this.counts.set(id, after);
    }
  }
}

/** Follows how stable any method's top features are. */
export function stability(options: StabilityOptions): Stability {
  const { dimension, window, ...unknown } = options ?? {};
  for (const name of Object.keys(unknown)) {
    fail("INVALID_OPTION", `stability() has no option "${name}": it takes dimension and window`);
  }
  if (dimension === undefined) {
    fail("INVALID_OPTION", "stability() needs a dimension: give the number of features there are");
  }
  return new Stability(
    readOption(whole("dimension", 1, 1, 4294967296), dimension),
    readOption(whole("window", 10, 2, 10000), window),
  );
}
