import { closeSync, openSync, writeSync } from "node:fs";
import { Random } from "../../src/structures/random.js";
import type { Rows } from "./data.js";

// The synthetic data of the SOFS paper (Wu et al.) and the SFSA paper (Sun and Barbu). The largest
// has a billion values, so draws come from tables and every piece reuses the same arrays.

const TABLE_SIZE = 65536;
const PIECE_NON_ZEROS = 250000;

/** Fast draws from a xorshift generator, through tables of 65,536 values. */
class Draws {
  private state: number;
  private readonly normals = new Float32Array(TABLE_SIZE);
  private readonly exponentials = new Float32Array(TABLE_SIZE);
  private readonly sums = new Float64Array(TABLE_SIZE);

  constructor(random: Random) {
    this.state = 1 + random.below(2 ** 31 - 1);
    for (let i = 0; i < TABLE_SIZE; i++) {
      this.normals[i] = i % 2 ? -this.normals[i - 1] : random.normal();
      this.exponentials[i] = -Math.log((i + 0.5) / TABLE_SIZE);
    }
  }

  private index(): number {
    let bits = this.state;
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    bits ^= bits << 5;
    this.state = bits;
    return Math.imul(bits, 0x2c1b3c6d) >>> 16;
  }

  normal(): number {
    return this.normals[this.index()];
  }

  /** Fills `into` with distinct whole numbers below `limit`, ascending: the gaps are exponential. */
  subset(into: Uint32Array, limit: number): void {
    let sum = 0;
    for (let i = 0; i <= into.length; i++) {
      sum += this.exponentials[this.index()];
      this.sums[i] = sum;
    }
    const scale = (limit - into.length + 1) / sum;
    for (let i = 0; i < into.length; i++) into[i] = this.sums[i] * scale + i;
  }
}

export interface Source {
  /** The ids that the labels depend on. */
  trueIds: Set<number>;
  /** The next `count` examples, in pieces. Each piece overwrites the one before. */
  pieces(count: number): Iterable<Rows>;
}

/** Writes one example's ids and values from a position on, and returns its label. */
type Fill = (ids: Uint32Array, values: Float32Array, start: number) => number;

function source(trueIds: Iterable<number>, nonZeros: number, fill: Fill): Source {
  const most = Math.ceil(PIECE_NON_ZEROS / nonZeros);
  const ids = new Uint32Array(most * nonZeros);
  const values = new Float32Array(ids.length);
  const offsets = Uint32Array.from({ length: most + 1 }, (_, i) => i * nonZeros);
  return {
    trueIds: new Set(trueIds),
    *pieces(count) {
      for (let left = count; left > 0; left -= most) {
        const length = Math.min(left, most);
        const labels = Array.from({ length }, (_, i) => fill(ids, values, offsets[i]));
        yield { ids, values, offsets: offsets.subarray(0, length + 1), labels };
      }
    },
  };
}

export const SOFS_SHAPES = {
  X1: { train: 100_000, test: 10_000, dimension: 10_000, informative: 100, noise: 200 },
  X2: { train: 100_000, test: 10_000, dimension: 20_000, informative: 200, noise: 400 },
  X3: { train: 1_000_000, test: 100_000, dimension: 1e9, informative: 500, noise: 500 },
};

/** Section 4.2 of Wu et al.: every informative feature, and a few of the others. Ids count from 1. */
export function sofsSource(
  { dimension, informative, noise }: (typeof SOFS_SHAPES)["X1"],
  seed: number,
): Source {
  const random = new Random(seed);
  const draws = new Draws(random);
  const chosen = new Uint32Array(informative);
  draws.subset(chosen, dimension);
  const weights = Float64Array.from(chosen, () => random.uniform());
  const others = new Uint32Array(noise);
  const trueIds = chosen.map((id) => id + 1);
  return source(trueIds, informative + noise, (ids, values, start) => {
    draws.subset(others, dimension - informative);
    let score = 0;
    for (let own = 0, other = 0; own + other < informative + noise; ) {
      const at = start + own + other;
      values[at] = draws.normal();
      if (own < informative && (other === noise || chosen[own] <= others[other] + own)) {
        ids[at] = trueIds[own];
        score += weights[own++] * values[at];
      } else ids[at] = others[other++] + own + 1;
    }
    return score >= 0 ? 1 : -1;
  });
}

/**
 * Section 5.1 of Sun and Barbu: any two features correlate by 0.5, and every tenth id has a weight
 * of 1. `independent` leaves out the factor that they have in common.
 */
export function correlatedSource(
  shape: { dimension: number; informative: number; regression: boolean; independent?: boolean },
  seed: number,
): Source {
  const { dimension, informative } = shape;
  const draws = new Draws(new Random(seed));
  const trueIds = Array.from({ length: informative }, (_, j) => 10 * (j + 1));
  return source(trueIds, dimension, (ids, values, start) => {
    const common = shape.independent ? 0 : draws.normal();
    for (let i = 0; i < dimension; i++) {
      ids[start + i] = i + 1;
      // A zero would send the whole piece through the slower path that tidies examples.
      values[start + i] = common + draws.normal() || 1e-9;
    }
    const target = trueIds.reduce((sum, id) => sum + values[start + id - 1], draws.normal());
    return shape.regression ? target : target >= 0 ? 1 : -1;
  });
}

/** Section 5.2 of Sun and Barbu: values at random places, so that few true features are present. */
export function scatteredSource(
  shape: { dimension: number; informative: number; nonZeros: number },
  seed: number,
): Source {
  const random = new Random(seed);
  const draws = new Draws(random);
  const chosen = new Uint32Array(shape.informative);
  draws.subset(chosen, shape.dimension);
  const weights = new Float64Array(shape.dimension);
  for (const id of chosen) weights[id] = random.uniform();
  const present = new Uint32Array(shape.nonZeros);
  return source(chosen, shape.nonZeros, (ids, values, start) => {
    draws.subset(present, shape.dimension);
    ids.set(present, start);
    let score = 0;
    for (let at = start; at < start + shape.nonZeros; at++) {
      values[at] = draws.normal();
      score += weights[ids[at]] * values[at];
    }
    return score >= 0 ? 1 : -1;
  });
}

/** Writes a whole number with at least `digits` digits, and returns the position after it. */
function writeDigits(bytes: Uint8Array, at: number, value: number, digits: number): number {
  let length = 1;
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) length++;
  const end = at + Math.max(length, digits);
  for (let i = end - 1, rest = value; i >= at; i--, rest = (rest / 10) | 0) {
    bytes[i] = 48 + (rest % 10);
  }
  return end;
}

/** Writes examples with labels of 1 and -1 as a LIBSVM file, with four decimals. */
export function writeLibsvm(path: string, pieces: Iterable<Rows>): void {
  const [space, colon, minus, point, newline] = Buffer.from(" :-.\n");
  const bytes = Buffer.alloc(32 * PIECE_NON_ZEROS);
  const file = openSync(path, "w");
  for (const { ids, values, offsets, labels } of pieces) {
    let at = 0;
    labels.forEach((label, row) => {
      at += bytes.write(String(label), at);
      for (let i = offsets[row]; i < offsets[row + 1]; i++) {
        const steps = Math.round(10000 * Math.abs(values[i]));
        bytes[at] = space;
        at = writeDigits(bytes, at + 1, ids[i], 1);
        bytes[at++] = colon;
        if (values[i] < 0) bytes[at++] = minus;
        at = writeDigits(bytes, at, (steps / 10000) | 0, 1);
        bytes[at] = point;
        at = writeDigits(bytes, at + 1, steps % 10000, 4);
      }
      bytes[at++] = newline;
    });
    writeSync(file, bytes, 0, at);
  }
  closeSync(file);
}
