import { imul } from "../../src/imul.js";
import { mix, reduce, salt } from "../../src/structures/hash.js";

// The method of docs/methods/packed.md for two classes and indicator features, written plainly:
// objects for entries, the engine's own Math, and no packing. Only the hashes are shared.

const clamp = (value, limit) => Math.max(-limit, Math.min(limit, value));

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

  /** Returns the squared gradient if it went to the tail. */
  move(id, gradient, tailRate, noise) {
    const { key, bucket, cell, entry, sign, steps } = this.place(id);
    const [weightDice, levelDice] = [(key ^ noise) >>> 16, (key ^ noise) & 65535].map(
      (bits) => (bits + 0.5) / 65536,
    );
    let level = entry?.level ?? 0;
    for (let left = 128 * gradient ** 2; level < 15 && left > levelDice * 2 ** level; level++)
      left -= 2 ** level;
    const change = (gradient * Math.floor(724 * 1024 * 2 ** (-level / 2))) / 1024;
    const moved = { id, level, steps: clamp(steps + Math.floor(change + weightDice), 2047) };
    const lightest = bucket.reduce((a, b) => (Math.abs(b.steps) < Math.abs(a.steps) ? b : a));
    if (entry || Math.abs(moved.steps) > Math.abs(lightest.steps)) {
      Object.assign(entry ?? lightest, moved);
      return 0;
    }
    this.tail[cell] = clamp(
      this.tail[cell] + sign * Math.floor(gradient * tailRate + weightDice),
      127,
    );
    if (Math.abs(change) / 128 > levelDice) lightest.steps -= Math.sign(lightest.steps);
    return Math.floor(gradient ** 2 * 2 ** 24) / 2 ** 24;
  }

  learn(ids, positive) {
    const residual = Number(positive) - 1 / (1 + Math.exp(-this.score(ids)));
    const length = this.length(ids);
    [residual, residual * length].forEach((gradient, i) => {
      const intercept = this.intercepts[i];
      const squares = intercept.squares + gradient ** 2;
      intercept.weight = Math.fround(
        intercept.weight + (0.2 * gradient) / Math.sqrt(1 / 128 + squares),
      );
      intercept.squares = Math.fround(Math.min(squares, 256));
    });
    const scale = 1 / Math.sqrt(ids.length);
    const stride = Math.floor(
      Math.max(1, clamp(Math.min(5 / 16, 3 / 64 / scale) / Math.abs(residual), 2 ** 20)),
    );
    const exampleNoise = mix(mix(this.examples) + this.salt);
    const noise = mix(exampleNoise + 1);
    const gradient = Math.trunc(residual * scale * stride * 2 ** 20) / 2 ** 20;
    const tailRate = Math.floor(10240 / Math.sqrt(1 / 128 + this.tailSquares)) / 1024;
    let squares = 0;
    for (let i = reduce(mix(noise), stride); i < ids.length; i += stride)
      squares += this.move(ids[i], gradient, tailRate, noise);
    this.tailSquares = Math.min(this.tailSquares + squares / this.tail.length, 256);
    this.lend(exampleNoise);
    this.meanLength += length / Math.min(++this.examples, 4096);
  }

  /** With no numeric column, the room for them opens wide and then shrinks to four trial records. */
  lend(noise) {
    if (this.examples >= 8 && (noise & 7) !== 0) return;
    const cells = 16 * (this.examples < 8 ? this.tail.length >> 5 : 4);
    this.tail.fill(0, Math.min(cells, this.lentCells), Math.max(cells, this.lentCells));
    this.lentCells = cells;
  }
}
