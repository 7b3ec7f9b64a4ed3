// The ranker as its docs state it, in floats and with no limit on weights. A context and an item are
// lists of tokens, so there are no columns.

const sigmoid = (logOdds) => 1 / (1 + Math.exp(-logOdds));
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

export class PlainRanker {
  weights = new Map();

  constructor(base) {
    this.base = base;
    this.bias = { mean: 0, variance: base ? 3 : 6 };
    this.gains = base
      ? {
          lone: { value: 0.7, least: 0.25, most: 3, variance: 0.05 },
          pair: { value: 0.7, least: 0.25, most: 6.75, variance: 0.05 },
        }
      : {
          lone: { value: 1.75, least: 1.75, most: 1.75, variance: 0.01 },
          pair: { value: 4.5, least: 0.65, most: 6.75, variance: 0.01 },
        };
  }

  termOf(kind, name, value) {
    if (!this.weights.has(name)) this.weights.set(name, { mean: 0, variance: 1 });
    return { kind, weight: this.weights.get(name), x: value * this.gains[kind].value };
  }

  view(context, item) {
    const [x, y] = [context, item].map((tokens) => 1 / Math.sqrt(tokens.length));
    const terms = item.flatMap((token) => [
      this.termOf("lone", token, y),
      ...context.map((other) => this.termOf("pair", `${other} × ${token}`, x * y)),
    ]);
    const mean = this.bias.mean + sum(terms.map(({ weight, x }) => weight.mean * x));
    const variance = sum(terms.map(({ weight, x }) => weight.variance * x * x));
    const moderation = 1 / Math.sqrt(1 + (variance + this.bias.variance) / 4);
    const offset = this.base?.view(context, item).logOdds ?? 0;
    return {
      terms,
      moderation,
      variance,
      mean: offset + mean,
      logOdds: offset + moderation * mean,
    };
  }

  score(context, item) {
    return sigmoid(this.view(context, item).logOdds);
  }

  chances(context, items) {
    const views = items.map((item) => this.view(context, item));
    const optimism = 1.5 - sigmoid(Math.max(...views.map(({ mean }) => mean)));
    const hopes = views.map(({ mean, variance }) => mean + optimism * Math.sqrt(variance));
    const weights = views.map(({ variance }, i) => {
      const behind = (Math.max(...hopes) - hopes[i]) / Math.sqrt(variance);
      return Math.exp(-10 * behind) + 0.05 / items.length / (1 + 4 * behind ** 2);
    });
    return weights.map((weight) => weight / sum(weights));
  }

  learn(context, item, reward) {
    const { terms, moderation, logOdds } = this.view(context, item);
    const p = sigmoid(logOdds);
    const q = Math.min(p, 0.9);
    for (const [kind, gain] of Object.entries(this.gains)) {
      const own = terms.filter((term) => term.kind === kind);
      const share = moderation * sum(own.map(({ weight, x }) => weight.mean * x));
      gain.variance = Math.max(0.002, 1 / (1 / gain.variance + p * (1 - p) * share ** 2));
      const step = clamp(gain.variance * share * (reward - p), -0.3, 0.3);
      gain.value = clamp(gain.value * (1 + step), gain.least, gain.most);
    }
    for (const { weight, x } of [...terms, { weight: this.bias, x: 1 }]) {
      weight.mean += weight.variance * x * moderation * (reward - p);
      weight.variance = 1 / (1 / weight.variance + x * x * moderation * q * (1 - q));
    }
  }
}
