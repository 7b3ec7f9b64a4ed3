import type { Example } from "../../features/example.js";
import type { Settings } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { sqrt } from "../../structures/math.js";
import { lengthScale } from "../../structures/unit-length.js";
import { WeightHeap } from "../../structures/weight-heap.js";
import type { Learner } from "../learner.js";
import { type Head, MEAN_MAX, movedDeviation, movedMean } from "./head.js";

/**
 * Keeps a mean and a deviation per unit for the features of most merit. A feature that is not
 * held has the prior: means of 0 and deviations of 1.
 *
 * Merit is the paper's feature weight, μ² - λσ², averaged over the units, less that of the prior.
 */
export class FiresLearner implements Learner {
  private readonly settings: Settings;
  private readonly head: Head;
  private readonly units: number;
  /** Holds each feature's merit, or 0 for one that ranks below the prior. */
  private readonly heap: WeightHeap;
  private readonly means: Float32Array;
  private readonly deviations: Float32Array;
  /** Starts with the head's means and variances. All zero between calls, so that reading leaves no trace. */
  private readonly scratch: Float64Array;
  private readonly upperParameters: Float32Array | undefined;

  constructor(store: Store, head: Head, units: number) {
    this.settings = store.settings;
    this.head = head;
    this.units = units;
    this.heap = new WeightHeap(store, "table");
    this.means = store.parts.means as Float32Array;
    this.deviations = store.parts.deviations as Float32Array;
    this.scratch = store.parts.scratch as Float64Array;
    this.upperParameters = store.parts.upperParameters as Float32Array | undefined;
  }

  score(example: Example, scores: Float64Array): void {
    this.sumFeatures(example);
    scores[0] += this.head.score();
    this.scratch.fill(0);
  }

  learn(example: Example, target: number, weight: number, scores: Float64Array): void {
    const rate = weight * this.settings.rate;
    const offset = scores[0];
    const scale = this.sumFeatures(example);
    scores[0] += this.head.score();
    this.head.learn(2 * target - 1, offset, rate);
    for (let i = example.start; i < example.end; i++) {
      this.climb(example.ids[i], scale * example.values[i], rate);
    }
    this.scratch.fill(0);
  }

  weightOf(id: number): number {
    const slot = this.heap.table.find(id);
    return slot < 0 ? 0 : this.weightAt(slot, this.takeSlopes());
  }

  eachWeight(_output: number, visit: (id: number, weight: number) => void): void {
    const table = this.heap.table;
    const slopes = this.takeSlopes();
    for (let slot = 0; slot < table.size(); slot++)
      visit(table.ids[slot], this.weightAt(slot, slopes));
  }

  /** Each value times the score's slope in it: for the GLM, these add up to the score. */
  contributions(example: Example): number[] {
    const scale = this.sumFeatures(example);
    const slopes = this.takeSlopes();
    return Array.from(example.ids.subarray(example.start, example.end), (id, i) => {
      const slot = this.heap.table.find(id);
      return slot < 0 ? 0 : this.slopeAt(slot, slopes) * scale * example.values[example.start + i];
    });
  }

  isConsistent(): boolean {
    const bounded = (value: number) => Math.abs(value) <= MEAN_MAX;
    return (
      this.heap.isConsistent() &&
      this.scratch.every((cell) => cell === 0) &&
      [this.means, this.deviations, this.upperParameters].every(
        (all) => all?.every(bounded) ?? true,
      )
    );
  }

  /** The score's slope in each unit, for the example last summed or else for an empty one. */
  private takeSlopes(): Float64Array {
    this.head.slopes();
    const slopes = this.scratch.slice(0, this.units);
    this.scratch.fill(0);
    return slopes;
  }

  private slopeAt(slot: number, slopes: Float64Array): number {
    return slopes.reduce(
      (sum, slope, unit) => sum + slope * this.means[slot * this.units + unit],
      0,
    );
  }

  /** In the units of a mean and with the sign of its effect, but in the order of merit. */
  private weightAt(slot: number, slopes: Float64Array): number {
    return (this.slopeAt(slot, slopes) < 0 ? -1 : 1) * sqrt(this.heap.weights[slot]);
  }

  /** Returns what the values were multiplied by. */
  private sumFeatures(example: Example): number {
    const { units, scratch, means, deviations } = this;
    const scale = lengthScale(example, this.settings.unitLength);
    let priorVariance = 0;
    for (let i = example.start; i < example.end; i++) {
      const value = scale * example.values[i];
      const row = units * this.heap.table.find(example.ids[i]);
      if (row < 0) priorVariance += value * value;
      for (let unit = 0; row >= 0 && unit < units; unit++) {
        const spread = deviations[row + unit] * value;
        scratch[unit] += means[row + unit] * value;
        scratch[units + unit] += spread * spread;
      }
    }
    for (let unit = 0; unit < units; unit++) scratch[units + unit] += priorVariance;
    return scale;
  }

  private climb(id: number, value: number, rate: number): void {
    const { units, scratch, means, deviations, heap } = this;
    let slot = heap.table.find(id);
    if (slot < 0) slot = this.admit(id, value, rate);
    if (slot < 0) return;
    let merit = 0;
    for (let unit = 0, at = slot * units; unit < units; unit++, at++) {
      const growth = rate * scratch[units + unit] * value * value;
      means[at] = movedMean(means[at], rate * scratch[unit] * value);
      deviations[at] = movedDeviation(deviations[at], growth * deviations[at]);
      merit += this.meritOf(means[at], deviations[at]);
    }
    heap.set(slot, Math.max(0, merit));
  }

  /** Gives a new feature a slot with the prior, if its first step takes it past the last one held. */
  private admit(id: number, value: number, rate: number): number {
    const { units, scratch } = this;
    let merit = 0;
    for (let unit = 0; unit < units; unit++) {
      const mean = movedMean(0, rate * scratch[unit] * value);
      merit += this.meritOf(mean, movedDeviation(1, rate * scratch[units + unit] * value * value));
    }
    const slot = this.heap.offer(id, Math.max(0, merit));
    for (let unit = 0; slot >= 0 && unit < units; unit++) {
      this.means[slot * units + unit] = 0;
      this.deviations[slot * units + unit] = 1;
    }
    return slot;
  }

  private meritOf(mean: number, deviation: number): number {
    const penalty = this.settings.uncertaintyPenalty * (deviation * deviation - 1);
    return (mean * mean - penalty) / this.units;
  }
}
