import { imul } from "../../src/imul.js";
import { mix, reduce, salt } from "../../src/structures/hash.js";

// The method of docs/methods/packed.md for two classes and indicator features, written plainly:
// objects for entries, the engine's own Math, and no packing. Only the hashes are shared.

const clamp = (value, limit) => Math.max(-limit, Math.min(limit, value));

const between = (low, value, high) => Math.max(low, Math.min(high, value));

export class PlainPacked {
  constructor(seed, buckets, tailCells) {
    this.salt = salt(seed, 0);
    this.buckets = Array.from({ length: buckets }, () =>
      Array.from({ length: 4 }, () => ({ steps: 0, level: 0 })),
    );
    this.tail = new Array(tailCells).fill(0);
    this.tailSquares = 0;
    this.intercepts = [0, 1].map(() => ({ weight: 0, squares: 0 }));
    this.meanLength = 0;
    this.examples = 0;
    this.lentCells = 0;
    this.gain = this.pace = 1;
    this.trace = this.power = 0;
  }

  place(id) {
    const key = mix(id ^ this.salt);
    const bucket = this.buckets[reduce(key, this.buckets.length)];
    let cell = reduce(imul(key, 0x2c1b3c6d), this.tail.length);
    if (cell < this.lentCells) cell += this.tail.length >> 1;
    const entry = bucket.find((each) => each.id === id);
    const sign = key & 1 ? -1 : 1;
    return {
      key,
      bucket,
      cell,
      entry,
      sign,
      steps: entry ? entry.steps : 4 * sign * this.tail[cell],
    };
  }

  length(ids) {
    const power = Math.floor(Math.log2(ids.length + 1));
    return power + (ids.length + 1) / 2 ** power - 1 - this.meanLength;
  }

  score(ids) {
    const sum = ids.reduce((total, id) => total + this.place(id).steps, 0);
    return (
      sum / 64 / Math.sqrt(ids.length) +
      this.intercepts[0].weight +
      this.intercepts[1].weight * this.length(ids)
    );
  }

  probability(ids) {
    return 1 / (1 + Math.exp(-this.gain * this.score(ids)));
  }

  retire({ id, steps }, dice) {
    const { cell, sign } = this.place(id);
    this.tail[cell] = clamp(Math.floor((this.tail[cell] + (sign * steps) / 4) / 2 + dice), 127);
  }

  /** Returns the squared gradient if it went to the tail. */
  move(id, gradient, tailRate, noise) {
    const { key, bucket, cell, entry, sign, steps } = this.place(id);
    const [weightDice, levelDice] = [(key ^ noise) >>> 16, (key ^ noise) & 65535].map(
      (bits) => (bits + 0.5) / 65536,
    );
    let level = entry?.level ?? 0;
    for (let left = 128 * gradient ** 2; level < 15 && left > levelDice * 2 ** level; level++)
      left -= 2 ** level;
    const rate = Math.floor(724 * 1024 * this.pace * 2 ** (-level / 2)) / 1024;
    const change = gradient * Math.min(rate, 16 * 64);
    const moved = { id, level, steps: clamp(steps + Math.floor(change + weightDice), 2047) };
    const lightest = bucket.reduce((a, b) => (Math.abs(b.steps) < Math.abs(a.steps) ? b : a));
    if (entry || Math.abs(moved.steps) > 1.5 * Math.abs(lightest.steps)) {
      if (!entry && lightest.steps !== 0) this.retire(lightest, ((key ^ noise) & 7) / 8);
      Object.assign(entry ?? lightest, moved);
      return 0;
    }
    this.tail[cell] = clamp(
      this.tail[cell] + sign * Math.floor(gradient * tailRate + weightDice),
      127,
    );
    if (Math.abs(change) / 32 > levelDice) lightest.steps -= Math.sign(lightest.steps);
    return Math.floor(gradient ** 2 * 2 ** 24) / 2 ** 24;
  }

  moveIntercepts(residual, length) {
    [1, length].forEach((value, i) => {
      const intercept = this.intercepts[i];
      const squares = intercept.squares + (residual * value) ** 2;
      const rate = Math.min(
        (0.2 * this.pace) / Math.sqrt(1 / 128 + squares),
        4 / Math.max(1, value ** 2),
      );
      intercept.weight = Math.fround(intercept.weight + rate * (residual * value));
      intercept.squares = Math.fround(Math.min(squares, 256));
    });
  }

  /** Returns the probe. */
  moveWeights(ids, residual, noise) {
    const scale = 1 / Math.sqrt(ids.length);
    const sampled = Math.min(1, this.examples / 1024) * Math.min(5 / 16, 3 / 64 / scale);
    const stride = Math.floor(Math.max(1, clamp(sampled / Math.abs(residual), 2 ** 20)));
    const gradient = Math.trunc(residual * scale * stride * 2 ** 20) / 2 ** 20;
    const tailRate =
      Math.floor(10240 * Math.min(this.pace / Math.sqrt(1 / 128 + this.tailSquares), 16)) / 1024;
    const signs = mix(this.examples - (this.examples % 4096) + this.salt) | 1;
    let [squares, probe] = [0, 0];
    for (let i = reduce(mix(noise), stride); i < ids.length; i += stride) {
      probe += imul(this.place(ids[i]).key, signs) < 0 ? -gradient : gradient;
      squares += this.move(ids[i], gradient, tailRate, noise);
    }
    this.tailSquares = Math.fround(Math.min(this.tailSquares + squares / this.tail.length, 256));
    return probe;
  }

  adapt(gradients, timidity) {
    const pull = clamp(timidity < 0 ? 1.15 * timidity : timidity, 4);
    this.gain = Math.fround(
      between(1 / 16, this.gain * (1 + (0.01 + 2 / (this.examples + 32)) * pull), 8),
    );
    const probe = gradients + (this.gain < 0.25 ? 8 * timidity : 0);
    const fading = 0.003 * this.pace;
    this.power = Math.fround(
      this.power + (probe ** 2 - this.power) / Math.min(this.examples + 2, 256),
    );
    const agreement = (probe * this.trace * Math.sqrt(2 * fading)) / (this.power + 1 / 1024);
    this.trace = Math.fround(this.trace * (1 - fading) + probe);
    const pace = this.pace * (1 + 0.015 * (clamp(agreement, 4) - 0.05));
    this.pace = Math.fround(between(between(0.5, this.gain, 1), pace, 64));
  }

  learn(ids, positive) {
    const score = this.score(ids);
    const residual = Number(positive) - 1 / (1 + Math.exp(-score));
    const timidity = (Number(positive) - this.probability(ids)) * (this.gain * score);
    const length = this.length(ids);
    const noise = mix(mix(this.examples) + this.salt);
    this.lend(noise);
    this.moveIntercepts(residual, length);
    this.adapt(this.moveWeights(ids, residual, mix(noise + 1)), timidity);
    this.meanLength = Math.fround(this.meanLength + length / Math.min(++this.examples, 4096));
  }

  /** With no numeric column, the room for them opens wide and then shrinks to four trial records. */
  lend(noise) {
    if (this.examples >= 8 && (noise & 7) !== 0) return;
    const cells = 16 * (this.examples < 8 ? this.tail.length >> 5 : 4);
    this.tail.fill(0, Math.min(cells, this.lentCells), Math.max(cells, this.lentCells));
    this.lentCells = cells;
  }
}
