import type { Store } from "../../memory/store.js";
import { setRoom } from "../../structures/column-tracking.js";
import {
  DEVIATION,
  isScaled,
  MEAN,
  RECORD_BYTES,
  RECORD_WORDS,
  TALLY,
} from "../../structures/columns.js";
import { clamp } from "../../structures/math.js";
import type { MergeSources } from "../learner.js";
import {
  GAIN,
  LEVEL_BITS,
  LEVEL_MAX,
  MEAN_LENGTH,
  openPacked,
  PACE,
  type Packed,
  TAIL_SQUARES,
  TRUSTS_QUANTITIES,
  TYPICAL_WEIGHT,
  WAYS,
} from "./layout.js";
import { SQUARES_MAX } from "./update.js";
import { entryOf, stepsOf } from "./weights.js";

type Reading = (model: Packed) => number;

/** Weights are averaged. Sums of squares are added up, with the ancestor's counted once. */
class Blend {
  readonly models: Packed[];
  readonly shares: readonly number[];
  private readonly ancestor: Packed | undefined;

  constructor({ stores, shares, ancestor }: MergeSources) {
    this.models = stores.map(openPacked);
    this.shares = shares;
    this.ancestor = ancestor && openPacked(ancestor);
  }

  average(read: Reading): number {
    return this.models.reduce((sum, model, i) => sum + this.shares[i] * read(model), 0);
  }

  /** The least reading that at least half of the models' weight does not exceed. */
  median(read: Reading): number {
    const readings = this.models.map(read).sort((a, b) => a - b);
    const isHalfway = (most: number): boolean =>
      this.average((model) => +(read(model) <= most)) >= 0.5;
    return readings.find(isHalfway) as number;
  }

  total(read: Reading): number {
    const inherited = this.ancestor ? read(this.ancestor) : 0;
    return this.models.reduce(
      (sum, model) => sum + Math.max(0, read(model) - inherited),
      inherited,
    );
  }
}

/** Keeps the columns that most of the weight of the models scales, with their average statistics. */
function mergeColumns({ columns }: Packed, blend: Blend): void {
  const found = new Map<
    number,
    { share: number; mean: number; deviation: number; tally: number }
  >();
  blend.models.forEach(({ columns: source }, i) => {
    for (let record = 0; record < RECORD_WORDS * source.sizes[0]; record += RECORD_WORDS) {
      if (!isScaled(source, record)) continue;
      const column = found.get(source.words[record]) ?? {
        share: 0,
        mean: 0,
        deviation: 0,
        tally: 0,
      };
      column.share += blend.shares[i];
      column.mean += blend.shares[i] * source.floats[record + MEAN];
      column.deviation += blend.shares[i] * source.floats[record + DEVIATION];
      if (blend.shares[i] > 0) column.tally = Math.max(column.tally, source.words[record + TALLY]);
      found.set(source.words[record], column);
    }
  });
  const kept = [...found]
    .filter(([, column]) => column.share >= 0.5)
    .sort(([a], [b]) => a - b)
    .slice(0, columns.words.length / RECORD_WORDS);
  setRoom(
    columns,
    Math.max(
      kept.length,
      blend.median((model) => model.columns.sizes[1]),
    ),
  );
  for (const [id, { share, mean, deviation, tally }] of kept) {
    const record = RECORD_WORDS * columns.sizes[0]++;
    columns.words[record] = id;
    columns.floats[record + MEAN] = mean / share;
    columns.floats[record + DEVIATION] = deviation > 0 ? Math.max(deviation / share, 1e-44) : 0;
    columns.words[record + TALLY] = tally;
  }
}

function levelOf(squares: number): number {
  let level = 0;
  while (level < LEVEL_MAX && squares + 1 > 1.5 * (1 << level)) level++;
  return level;
}

/** A model that lacks one of a bucket's keys contributes its tail's estimate. */
function mergeBucket(into: Packed, blend: Blend, bucket: number): void {
  const output = Math.floor(bucket / WAYS / into.buckets);
  const keys = new Set<number>();
  for (const model of blend.models) {
    for (let entry = bucket; entry < bucket + WAYS; entry++) {
      if (model.cells[entry] !== 0) keys.add(model.keys[entry]);
    }
  }
  [...keys]
    .map((key) => ({
      key,
      steps: Math.round(blend.average((model) => stepsOf(model, key, output))),
    }))
    .sort((a, b) => Math.abs(b.steps) - Math.abs(a.steps) || a.key - b.key)
    .slice(0, WAYS)
    .forEach(({ key, steps }, way) => {
      const squares = blend.total((model) => {
        const entry = entryOf(model.keys, bucket, key);
        return entry < 0 ? 0 : (1 << (model.cells[entry] & LEVEL_MAX)) - 1;
      });
      into.keys[bucket + way] = key;
      into.cells[bucket + way] = (steps << LEVEL_BITS) | levelOf(squares);
    });
}

/** A cell that a model has lent to its columns holds no weight. */
function tailStepsAt({ tail, columns }: Packed, cell: number): number {
  return cell < RECORD_BYTES * columns.sizes[1] ? 0 : tail[cell];
}

export function mergePacked(store: Store, sources: MergeSources): void {
  const into = openPacked(store);
  const blend = new Blend(sources);
  const totalSquares = (read: Reading): number => clamp(blend.total(read), 0, SQUARES_MAX);
  into.state[TAIL_SQUARES] = totalSquares((model) => model.state[TAIL_SQUARES]);
  for (const cell of [MEAN_LENGTH, TYPICAL_WEIGHT, GAIN, PACE]) {
    into.state[cell] = blend.average((model) => model.state[cell]);
  }
  into.state[TRUSTS_QUANTITIES] = blend.median((model) => model.state[TRUSTS_QUANTITIES]);
  for (let at = 0; at < into.intercepts.length; at += 2) {
    into.intercepts[at] = blend.average((model) => model.intercepts[at]);
    into.intercepts[at + 1] = totalSquares((model) => model.intercepts[at + 1]);
  }
  mergeColumns(into, blend);
  for (let bucket = 0; bucket < into.keys.length; bucket += WAYS) mergeBucket(into, blend, bucket);
  for (let cell = RECORD_BYTES * into.columns.sizes[1]; cell < into.tail.length; cell++) {
    into.tail[cell] = Math.round(blend.average((model) => tailStepsAt(model, cell)));
  }
}
