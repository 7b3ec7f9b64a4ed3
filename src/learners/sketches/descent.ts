// The descent of Tai, Sharan, Bailis and Valiant, "Sketching Linear Classifiers over Data Streams"
// (2018). The methods of this folder share it, and differ only in how they keep weights.
//
// Update:  weights = (1 - rate · l2) · weights + step · values,  bias += step
// step     rate · residual, where the rate after t examples is rate₀ / (1 + rate₀ · l2 · t)

import type { Example } from "../../features/example.js";
import { MULTICLASS, type Part, part, type View, type ViewType } from "../../memory/layout.js";
import { choice, real } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { LazyScale, lazyScalePart } from "../../structures/lazy-scale.js";
import { logisticResidual, smoothedHingeResidual } from "../../structures/loss.js";
import { exp } from "../../structures/math.js";
import { argMax, softmaxSum } from "../../structures/scores.js";
import type { Learner } from "../learner.js";

/** One class's weights, before the lazy scale. */
export interface Weights {
  dot(example: Example): number;
  /** Sees each example that is learned, between `dot` and `add`. */
  observe?(example: Example): void;
  /** Adds `step` times the example. */
  add(example: Example, step: number): void;
  weightOf(id: number): number;
  each(scale: number, visit: (id: number, weight: number) => void): void;
  isConsistent(): boolean;
}

export const PAPER_RATE = 0.1;
export const PAPER_L2 = 1e-6;
export const SMOOTHED_HINGE = 1;

export function descentOptions(rate: number = PAPER_RATE) {
  return [
    real("rate", rate, 1e-6, 1000),
    real("l2", PAPER_L2, 0, 1000),
    choice("loss", ["logistic", "smoothed-hinge"]),
  ] as const;
}

/** The scale and the biases, then one class's parts for its share of the bytes, once per class. */
export function descentParts(
  bytes: number,
  outputs: number,
  partsOfClass: (bytes: number) => Part[],
): Part[] {
  const share = Math.max(0, (bytes - 8) / outputs - 8) & ~3;
  return [lazyScalePart(), part("bias", Float64Array, outputs)].concat(
    partsOfClass(share).map((own) => part(own.name, own.type, own.length * outputs)),
  );
}

/** For each class, the store as it would be with that class's share of `descentParts` alone. */
export function storesByClass(store: Store): Store[] {
  if (store.outputs === 1) return [store];
  const names = Object.keys(store.parts);
  const stores: Store[] = [];
  for (let output = 0; output < store.outputs; output++) {
    const parts: Record<string, View> = {};
    names.slice(names.indexOf("bias")).forEach((name) => {
      const whole = store.parts[name];
      const length = whole.length / store.outputs;
      const offset = whole.byteOffset + (output * whole.byteLength) / store.outputs;
      parts[name] = new (whole.constructor as ViewType)(
        whole.buffer as ArrayBuffer,
        offset,
        length,
      );
    });
    stores.push({ ...store, parts });
  }
  return stores;
}

/** The loss's negative gradient in each score. With many classes the hinge is one against the rest. */
export class Residuals {
  private readonly many: boolean;
  private readonly hinge: boolean;
  private highest = 0;
  private softmaxSum = 1;

  constructor(store: Store) {
    this.many = store.task === MULTICLASS;
    this.hinge = store.settings.loss === SMOOTHED_HINGE;
  }

  /** To be called with an example's scores before `of`. */
  prepare(scores: Float64Array): void {
    if (!this.many) return;
    this.highest = scores[argMax(scores)];
    this.softmaxSum = softmaxSum(scores, this.highest);
  }

  of(scores: Float64Array, output: number, target: number): number {
    const wanted = this.many ? Number(output === target) : target;
    if (this.hinge) return smoothedHingeResidual(scores[output], wanted);
    if (!this.many) return logisticResidual(scores[output], wanted);
    return wanted - exp(scores[output] - this.highest) / this.softmaxSum;
  }
}

/** `scaledParts` names the parts that hold `weights`. `initialRate` is the rate at the first example. */
export function descend(
  store: Store,
  weights: readonly Weights[],
  scaledParts: readonly string[],
  initialRate: number = store.settings.rate,
): Learner {
  const scale = new LazyScale(store, scaledParts);
  const residuals = new Residuals(store);
  const l2 = store.settings.l2;
  const score = (example: Example, scores: Float64Array): void => {
    for (let output = 0; output < scores.length; output++) {
      scores[output] += scale.value() * weights[output].dot(example) + store.parts.bias[output];
    }
  };
  return {
    score,
    learn(example, target, weight, scores) {
      score(example, scores);
      const rate = initialRate / (1 + initialRate * l2 * store.examples[0]);
      residuals.prepare(scores);
      scale.shrink(1 - rate * l2);
      for (let output = 0; output < scores.length; output++) {
        const step = rate * weight * residuals.of(scores, output, target);
        store.parts.bias[output] += step;
        weights[output].observe?.(example);
        if (step !== 0) weights[output].add(example, step / scale.value());
      }
    },
    weightOf: (id, output) => scale.value() * weights[output].weightOf(id),
    eachWeight: (output, visit) => weights[output].each(scale.value(), visit),
    isConsistent: () => scale.isConsistent() && weights.every((own) => own.isConsistent()),
  };
}
