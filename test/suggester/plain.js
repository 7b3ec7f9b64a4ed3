// The suggester as docs/suggesting.md describes it: in floats and maps, with no rounding, hashing
// or eviction. Contexts are flat records of up to ten categories.

/** The binary logarithm of one plus a value, joined by straight lines. */
function squash(value) {
  const power = Math.floor(Math.log2(1 + value));
  return power + (1 + value) / 2 ** power - 1;
}

const sum = (values) => [...values].reduce((a, b) => a + b, 0);
const FIRST = {
  slow: 0.3,
  medium: 0.15,
  fast: 0.1,
  novelty: -0.7,
  share: 0.6,
  lift: 0.2,
  latest: 0.05,
  same: 0,
};
const PACE = {
  slow: 0.2,
  medium: 0.2,
  fast: 0.2,
  novelty: 6,
  share: 20,
  lift: 1,
  latest: 1,
  same: 2,
};
const NEW = Symbol("an item that is not held");

export class PlainSuggester {
  examples = 0;
  items = new Map();
  /** By clue, a map from item to count whose last entry is the latest. */
  runs = new Map();
  weights = new Map();

  constructor(poolBytes) {
    this.poolBytes = poolBytes;
  }

  /** `[item, kind, field, value]` for every term. */
  *terms(context) {
    const total = sum([...this.items.values()].map(({ slow }) => slow));
    yield [NEW, "novelty", "", 1];
    for (const [item, { slow, medium, fast }] of this.items) {
      yield [item, "slow", "", squash(16 * slow) - squash(16 * total)];
      yield [item, "medium", "", squash(medium)];
      yield [item, "fast", "", squash(16 * fast)];
    }
    for (const [field, value] of Object.entries(context)) {
      const run = this.runs.get(`${field}=${value}`) ?? new Map();
      const runUses = sum(run.values());
      for (const [item, uses] of run) {
        const usual = this.items.get(item).slow / total;
        yield [item, "share", field, (uses - usual * runUses) / (runUses + 2)];
        yield [item, "lift", field, Math.LN2 * squash(uses / (6 * usual))];
      }
      if (run.size > 0) yield [[...run.keys()].at(-1), "latest", field, 1];
      if (this.items.has(value)) yield [value, "same", field, 1];
    }
  }

  weight(kind, field) {
    return this.weights.get(`${kind} ${field}`) ?? FIRST[kind];
  }

  probabilities(context) {
    const scores = new Map([[NEW, Math.LN2 * squash(16 / (this.examples + 1))]]);
    for (const [item, kind, field, value] of this.terms(context)) {
      scores.set(item, (scores.get(item) ?? 0) + this.weight(kind, field) * value);
    }
    const total = sum([...scores.values()].map(Math.exp));
    return new Map([...scores].map(([item, score]) => [item, Math.exp(score) / total]));
  }

  learn(context, next) {
    const probabilities = this.probabilities(context);
    const right = this.items.has(next) ? next : NEW;
    const rate = 0.007 + (0.02 * 300) / (300 + this.examples);
    for (const [item, kind, field, value] of this.terms(context)) {
      const step = rate * PACE[kind] * ((item === right) - probabilities.get(item)) * value;
      this.weights.set(`${kind} ${field}`, this.weight(kind, field) + step);
    }
    this.fade();
    const { slow = 0, medium = 0, fast = 0 } = this.items.get(next) ?? {};
    this.items.set(next, { slow: slow + 1, medium: medium + 1, fast: fast + 1 });
    for (const [field, value] of Object.entries(context)) {
      const run = this.runs.get(`${field}=${value}`) ?? new Map();
      const kept = 1 - 1 / Math.max(32, 8 * run.size);
      for (const [item, uses] of run) run.set(item, uses * kept);
      const uses = run.get(next) ?? 0;
      run.delete(next);
      this.runs.set(`${field}=${value}`, run.set(next, uses + 1));
    }
    this.examples++;
  }

  fade() {
    const keptEvery = (period) => (this.examples % Math.ceil(period) === 0 ? 15 / 16 : 1);
    for (const counts of this.items.values()) {
      counts.slow *= keptEvery(this.poolBytes / 48);
      counts.medium *= keptEvery(3);
      counts.fast *= 0.7;
    }
    for (const run of this.runs.values()) {
      for (const [item, uses] of run) run.set(item, uses * keptEvery(this.poolBytes / 12));
    }
  }
}
