import type { Example } from "../../features/example.js";
import type { LayoutRequest, Part } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { ShrinkingWeights, shrinkingWeightsParts } from "../../structures/shrinking-weights.js";
import { lengthScale, squaredLength } from "../../structures/unit-length.js";
import type { Learner } from "../learner.js";
import { fillWithEntries } from "../sketches/sizes.js";

// What the passive-aggressive methods share (Crammer, Dekel, Keshet, Shalev-Shwartz and Singer,
// 2006): nothing changes while an example's margin is at least 1, and otherwise the weights move
// along one direction, by a step that each method works out in its own way.

/** `before` are the method's own parts, of 8-byte types or adding up to a multiple of 8 bytes. */
export function marginParts({ bytes, settings, outputs }: LayoutRequest, before: Part[]): Part[] {
  return fillWithEntries(bytes, settings.features, (capacity, spareBytes) => [
    ...before,
    ...shrinkingWeightsParts(capacity, outputs, spareBytes),
  ]);
}

export abstract class MarginLearner implements Learner {
  readonly weights: ShrinkingWeights;
  // The present example's direction: `gain` times its values in `output`, and the opposite in
  // `rival`, the wrong class with the highest score. With two classes there is no rival: -1.
  gain = 0;
  output = 0;
  rival = -1;
  /** The direction's squared length. */
  curvature = 0;
  /** The product of the direction and the weights, and what a base model leaves it to reach. */
  margin = 0;
  goal = 0;
  private readonly binary: boolean;
  private readonly unitLength: number;

  constructor(store: Store) {
    this.weights = new ShrinkingWeights(store);
    this.binary = store.outputs === 1;
    this.unitLength = store.settings.unitLength;
  }

  /** Updates the weights for an example that is not empty, and whose margin is below its goal. */
  protected abstract update(example: Example, weight: number): void;

  score(example: Example, scores: Float64Array): void {
    const scale = lengthScale(example, this.unitLength);
    for (let k = 0; k < scores.length; k++) scores[k] += scale * this.dot(example, k);
  }

  learn(example: Example, target: number, weight: number, scores: Float64Array): void {
    const scale = lengthScale(example, this.unitLength);
    if (this.binary) this.aimAtSign(example, scale, target, scores);
    else this.aimAtClass(example, scale, target, scores);
    if (this.margin >= this.goal || example.end === example.start) return;
    this.curvature = (this.binary ? 1 : 2) * scale * scale * squaredLength(example);
    this.update(example, weight);
  }

  weightOf(id: number, output: number): number {
    return this.weights.get(id, output);
  }

  eachWeight(output: number, visit: (id: number, weight: number) => void): void {
    this.weights.each(output, visit);
  }

  contributions(example: Example, output: number): number[] {
    const scale = lengthScale(example, this.unitLength);
    return Array.from(
      example.ids.subarray(example.start, example.end),
      (id, i) => scale * example.values[example.start + i] * this.weights.get(id, output),
    );
  }

  isConsistent(): boolean {
    return this.weights.isConsistent();
  }

  /** A hard constraint has no cost to weigh, so a light example asks for that share of the way. */
  protected lowerGoal(weight: number): void {
    if (weight < 1) this.goal = this.margin + weight * (this.goal - this.margin);
  }

  /** Adds `step` times the direction to the weights. */
  protected move({ ids, values, start, end }: Example, step: number): void {
    for (let i = start; i < end; i++) {
      const change = step * this.gain * values[i];
      this.weights.add(ids[i], this.output, change);
      if (this.rival >= 0) this.weights.add(ids[i], this.rival, -change);
    }
  }

  private dot({ ids, values, start, end }: Example, output: number): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += values[i] * this.weights.get(ids[i], output);
    return sum;
  }

  private aimAtSign(example: Example, scale: number, target: number, scores: Float64Array): void {
    const sign = 2 * target - 1;
    const own = scale * this.dot(example, 0);
    this.gain = sign * scale;
    this.margin = sign * own;
    this.goal = 1 - sign * scores[0];
    scores[0] += own;
  }

  /** While only one class has appeared, there is nothing to learn. */
  private aimAtClass(example: Example, scale: number, target: number, scores: Float64Array): void {
    const ownOfTarget = scale * this.dot(example, target);
    const offsetOfTarget = scores[target];
    this.gain = scale;
    this.output = target;
    this.rival = -1;
    this.margin = this.goal = 0;
    for (let k = 0; k < scores.length; k++) {
      const offset = scores[k];
      const own = k === target ? ownOfTarget : scale * this.dot(example, k);
      scores[k] += own;
      if (k === target || (this.rival >= 0 && scores[k] <= scores[this.rival])) continue;
      this.rival = k;
      this.margin = ownOfTarget - own;
      this.goal = 1 - offsetOfTarget + offset;
    }
  }
}
