// ifkda: Wang et al., "Fast factorization-free kernel learning for unlabeled chunk data streams".
// A sample z is projected to K⁻¹ k(z), where K is the Gaussian kernel of the class centres. Each
// centre lands on a unit axis, and a sample that lands near none of them is novel.
//
// Update:  centre += (row - centre) / count, for the row's class. K is then factorised anew.

import { BYTES_PER_UNSEEN_CLASS, CLASSES_MAX, part } from "../memory/layout.js";
import { flag, real, whole } from "../memory/options.js";
import type { Store } from "../memory/store.js";
import {
  cell,
  cutter,
  dot,
  factorise,
  isWithin,
  solve,
  triangle,
} from "../structures/linear-algebra.js";
import { clamp, exp, sqrt } from "../structures/math.js";
import { isSpread } from "../structures/moments.js";
import { argMax } from "../structures/scores.js";
import { DIMENSION, type Shaped, SIZE_MAX, sized } from "./shaped.js";

const CHANNELS_PER_CLASS = 4;

export const ifkdaDeclaration = {
  name: "ifkda",
  code: 22,
  summary: "Dense streams: a kernel classifier on class centres that flags and adds novel classes",
  options: [
    DIMENSION,
    // The most classes; 0 follows the budget.
    whole("classesMax", 0, 2, CLASSES_MAX),
    // Room for the classes' names; 0 follows `classesMax`.
    whole("labelBytes", 0, 2, SIZE_MAX),
    // σ in exp(-distance² / σ); 0 follows the total variance of the rows so far.
    real("bandwidth", 0, 1e-60, 1e70),
    // The distance from its class beyond which a sample is novel; 0 follows the chunk's size.
    real("threshold", 0, 0, 1e6),
    // Whether each channel is measured by its range, not in its own units.
    flag("standardise", true),
  ],
  ...sized({
    at(step, { dimension, classesMax }) {
      const classes = dimension ? step : Math.ceil(step / CHANNELS_PER_CLASS);
      return {
        dimension: dimension || step,
        classesMax: classesMax || clamp(classes, 2, CLASSES_MAX),
      };
    },
    parts: ({ dimension, classesMax }, { labelBytes }) => [
      part("centres", Float64Array, classesMax * dimension),
      part("counts", Float64Array, classesMax),
      part("channels", Float64Array, 5 * dimension),
      part("distances", Float64Array, triangle(classesMax)),
      part("factor", Float64Array, triangle(classesMax)),
      part("state", Float64Array, 1),
      part("row", Float64Array, dimension),
      part("workspace", Float64Array, dimension + classesMax),
      part("width", Uint32Array, 1),
      part("seen", Uint8Array, dimension),
      ...(labelBytes ? [] : [part("labels", Uint8Array, 2 + BYTES_PER_UNSEEN_CLASS * classesMax)]),
    ],
  }),
} as const satisfies Shaped;

/**
 * The paper's √2 / 2, half the way between two centres, for one row. The centre of a chunk is less
 * noisy, so its threshold falls toward 1 / 2.
 */
export function defaultThreshold(rows: number): number {
  return sqrt(1 + 1 / rows) / 2;
}

export class IfkdaLearner {
  /** The sample to be judged, which `gather` sets. */
  private readonly point: Float64Array;
  readonly projection: Float64Array;
  private readonly centres: Float64Array;
  private readonly counts: Float64Array;
  private readonly seen: Uint8Array;
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  /** What each channel's squared difference is multiplied by, as `distances` has it. */
  private readonly metric: Float64Array;
  /** Squared, between centres. The diagonal is 1 for a centre that has moved since. */
  private readonly distances: Float64Array;
  private readonly factor: Float64Array;
  private readonly bandwidth: Float64Array;
  private readonly store: Store;

  constructor(store: Store) {
    const { parts } = store;
    const dimension = parts.row.length;
    const cutChannels = cutter(parts.channels as Float64Array);
    const cutWorkspace = cutter(parts.workspace as Float64Array);
    this.point = cutWorkspace(dimension);
    this.projection = cutWorkspace(parts.counts.length);
    this.centres = parts.centres as Float64Array;
    this.counts = parts.counts as Float64Array;
    this.seen = parts.seen as Uint8Array;
    this.means = cutChannels(dimension);
    this.variances = cutChannels(dimension);
    this.lows = cutChannels(dimension);
    this.highs = cutChannels(dimension);
    this.metric = cutChannels(dimension);
    this.distances = parts.distances as Float64Array;
    this.factor = parts.factor as Float64Array;
    this.bandwidth = parts.state as Float64Array;
    this.store = store;
  }

  isConsistent(classes: number): boolean {
    const counted = this.counts.every((count, c) => (c < classes ? count >= 1 : count === 0));
    const values = [this.centres, this.means, this.lows, this.highs];
    const squares = [this.variances, this.metric];
    return (
      counted &&
      (classes === 0 || this.bandwidth[0] > 0) &&
      values.every((each) => isWithin(each, -1e31, 1e31)) &&
      squares.every((each) => isWithin(each, 0, 1e63)) &&
      isWithin(this.distances, 0, 1e140)
    );
  }

  /** Moves a class's centre toward a row. `refresh` is due before the next projection. */
  absorb(row: Float64Array, width: number, label: number): void {
    const { centres, means, variances, lows, highs } = this;
    const share = 1 / (this.store.examples[0] + 1);
    const count = ++this.counts[label];
    this.distances[cell(label, label)] = 1;
    for (let j = 0, at = label * width; j < width; j++, at++) {
      const value = row[j];
      if (Number.isNaN(value)) {
        if (count === 1) centres[at] = means[j];
        continue;
      }
      if (!this.seen[j]) this.startChannel(j, width, value);
      const apart = value - means[j];
      means[j] += share * apart;
      variances[j] = (1 - share) * (variances[j] + share * apart * apart);
      lows[j] = Math.min(lows[j], value);
      highs[j] = Math.max(highs[j], value);
      centres[at] = count === 1 ? value : centres[at] + (value - centres[at]) / count;
    }
  }

  /** Equations 19 to 21: only the distances of centres that moved are worked out again. */
  refresh(width: number, classes: number): void {
    const { distances, centres, factor } = this;
    const rescaled = this.refreshMetric(width);
    for (let a = classes - 1; a >= 0; a--) {
      for (let b = 0; b < a; b++) {
        if (!rescaled && distances[cell(a, a)] === 0 && distances[cell(b, b)] === 0) continue;
        distances[cell(a, b)] = this.distanceTo(a, centres, b * width, width);
      }
      distances[cell(a, a)] = 0;
    }
    const total = dot(this.variances, 0, this.metric, 0, width);
    const bandwidth = this.store.settings.bandwidth || (total > 1e-100 ? total : 1);
    this.bandwidth[0] = bandwidth;
    for (let at = triangle(classes) - 1; at >= 0; at--)
      factor[at] = exp(-distances[at] / bandwidth);
    // Centres that differ by less than half of a typical channel's noise count as coinciding: an
    // axis between them would blow that noise up, and make every sample novel.
    const noise = (total - this.varianceBetween(width, classes)) / width;
    factorise(factor, classes, clamp(noise / (2 * bandwidth), 1e-10, 0.25));
  }

  /** Adds a row's share to the point that will be projected. A missing value is the mean. */
  gather(row: Float64Array, width: number, share: number): void {
    for (let j = 0; j < width; j++) {
      this.point[j] += share * (Number.isNaN(row[j]) ? this.means[j] : row[j]);
    }
  }

  /** Sets `projection` by equation 17. */
  project(width: number, classes: number): void {
    this.applyKernel(width, classes);
    solve(this.factor, classes, this.projection);
  }

  /** The point's class. Leaves in `projection` how far the point lands from that class's centre. */
  classify(width: number, classes: number): number {
    const { projection, factor } = this;
    this.applyKernel(width, classes);
    const nearest = argMax(projection, 0, classes);
    const hasAxis = factor[cell(nearest, nearest)] > 0;
    for (let c = 0; !hasAxis && c < classes; c++) {
      projection[c] -= exp(-this.distances[cell(c, nearest)] / this.bandwidth[0]);
    }
    solve(factor, classes, projection);
    if (!hasAxis) return nearest;
    let best = nearest;
    for (let c = 0; c < classes; c++) {
      if (factor[cell(c, c)] > 0 && projection[c] > projection[best]) best = c;
    }
    projection[best] -= 1;
    return best;
  }

  /** After `classify`. */
  distance(classes: number): number {
    return sqrt(dot(this.projection, 0, this.projection, 0, classes));
  }

  private applyKernel(width: number, classes: number): void {
    for (let c = 0; c < classes; c++) {
      this.projection[c] = exp(-this.distanceTo(c, this.point, 0, width) / this.bandwidth[0]);
    }
  }

  private distanceTo(label: number, from: Float64Array, start: number, width: number): number {
    const { centres, metric } = this;
    let sum = 0;
    for (let j = 0, at = label * width; j < width; j++) {
      const apart = centres[at + j] - from[start + j];
      sum += metric[j] * apart * apart;
    }
    return sum;
  }

  private startChannel(channel: number, width: number, value: number): void {
    this.seen[channel] = 1;
    this.means[channel] = this.lows[channel] = this.highs[channel] = value;
    for (let c = 0; c < this.counts.length && this.counts[c] > 0; c++) {
      this.centres[c * width + channel] = value;
    }
  }

  /** A channel's scale is its range, which unlike its deviation seldom changes. */
  private refreshMetric(width: number): boolean {
    let changed = false;
    for (let j = 0; j < width; j++) {
      const range = this.highs[j] - this.lows[j];
      const squared = range * range;
      let weight = this.seen[j];
      if (this.store.settings.standardise) {
        weight = isSpread(squared, this.highs[j]) ? 1 / squared : 0;
      }
      changed ||= weight !== this.metric[j];
      this.metric[j] = weight;
    }
    return changed;
  }

  private varianceBetween(width: number, classes: number): number {
    let sum = 0;
    for (let c = 0; c < classes; c++)
      sum += this.counts[c] * this.distanceTo(c, this.means, 0, width);
    return sum / this.store.examples[0];
  }
}
