// isb-pls: McWilliams and Montana, "Sparse partial least squares for on-line variable selection in
// multivariate data streams" (2009).
//
// Update:  direction = unit(softThreshold(H · direction)), one power step for each component, where
// H = bridge XᵀX + (1 - bridge) XᵀY YᵀX is never formed. The loadings then regress the targets on
// the components, which are the rows' projections on the directions.

import { fail } from "../errors.js";
import { part } from "../memory/layout.js";
import { flag, real, whole } from "../memory/options.js";
import type { Store } from "../memory/store.js";
import {
  addColumn,
  addScaled,
  cutter,
  dot,
  factorise,
  isWithin,
  softThreshold,
  solve,
  triangle,
} from "../structures/linear-algebra.js";
import { sqrt } from "../structures/math.js";
import { forgettingFactor, Moments, momentParts } from "../structures/moments.js";
import { DIMENSION, type Shaped, SIZE_MAX, sized } from "./shaped.js";

const BATCH_STEPS_MAX = 500;
const BATCH_TOLERANCE = 1e-12;
const PIVOT_FLOOR = 1e-10;

export const isbPlsDeclaration = {
  name: "isb-pls",
  code: 21,
  summary: "Dense streams: sparse partial least squares, for correlated channels and many outputs",
  options: [
    DIMENSION,
    // How many targets each row has.
    whole("outputs", 1, 1, 4096),
    whole("components", 2, 1, 256),
    // How many channels each component selects; 0 keeps them all.
    whole("features", 0, 1, SIZE_MAX),
    // In examples; 0 forgets nothing.
    real("halfLife", 1000, 0, 1e15),
    // From 0, partial least squares, to 1, principal components.
    real("bridge", 1e-5, 0, 1),
    // Whether channels and targets are compared in deviations, not in their own units.
    flag("standardise", true),
  ],
  ...sized({
    at(step, { dimension, outputs, components, features }) {
      if (dimension > 0 && features > dimension) {
        fail("INVALID_OPTION", `features is ${features}: give at most the ${dimension} channels`);
      }
      return { dimension: dimension || Math.max(step, features), outputs, components };
    },
    parts: ({ dimension, outputs, components }) => [
      ...momentParts(dimension + outputs),
      part("directions", Float64Array, components * dimension),
      part("loadings", Float64Array, outputs * components),
      part("state", Float64Array, 1),
      part("row", Float64Array, dimension + outputs),
      part("workspace", Float64Array, 3 * dimension + components + triangle(components)),
      part("width", Uint32Array, 1),
    ],
  }),
} as const satisfies Shaped;

export class IsbPlsLearner {
  readonly moments: Moments;
  /** `width` cells for each component: a unit vector over the scaled channels, or zeros. */
  readonly directions: Float64Array;
  private readonly loadings: Float64Array;
  private readonly totalWeight: Float64Array;
  private readonly settings: Store["settings"];
  private readonly kept: number;
  private readonly scales: Float64Array;
  private readonly next: Float64Array;
  private readonly spare: Float64Array;
  private readonly byComponent: Float64Array;
  private readonly factor: Float64Array;

  constructor(store: Store) {
    const { parts, settings } = store;
    const dimension = parts.row.length - settings.outputs;
    const cut = cutter(parts.workspace as Float64Array);
    this.moments = new Moments(store);
    this.directions = parts.directions as Float64Array;
    this.loadings = parts.loadings as Float64Array;
    this.totalWeight = parts.state as Float64Array;
    this.settings = settings;
    this.kept = forgettingFactor(settings.halfLife);
    this.scales = cut(dimension);
    this.next = cut(dimension);
    this.spare = cut(dimension);
    this.byComponent = cut(settings.components);
    this.factor = cut(triangle(settings.components));
  }

  isConsistent(): boolean {
    const sane = isWithin(this.directions, -1.01, 1.01) && isWithin(this.loadings, -1e200, 1e200);
    return sane && this.totalWeight[0] >= 0 && this.moments.isConsistent();
  }

  /** Adds a row, channels then targets, to the moments. */
  absorb(row: Float64Array, width: number): void {
    const size = width + this.settings.outputs;
    this.totalWeight[0] = this.kept * this.totalWeight[0] + 1;
    this.moments.meet(row, size);
    this.moments.centre(row, size);
    this.moments.absorb(row, size, 1 / this.totalWeight[0]);
  }

  /** One step of the directions, or as many as they need to stand still, then the loadings. */
  update(width: number, untilStill: boolean): void {
    for (let j = 0; j < width; j++) this.scales[j] = this.scaleOf(j);
    for (let component = 0; component < this.settings.components; component++) {
      for (let steps = untilStill ? BATCH_STEPS_MAX : 1; steps > 0; steps--) {
        if (this.step(component, width) <= BATCH_TOLERANCE) break;
      }
    }
    this.fitLoadings(width);
  }

  /** What one unit of a channel adds to an output. */
  weight(channel: number, output: number, width: number): number {
    const components = this.settings.components;
    let sum = 0;
    for (let r = 0; r < components; r++) {
      sum += this.directions[r * width + channel] * this.loadings[output * components + r];
    }
    return sum === 0 ? 0 : sum * this.scaleOf(channel);
  }

  private scaleOf(channel: number): number {
    const deviation = this.moments.deviation(channel);
    if (deviation === 0) return 0;
    return this.settings.standardise ? 1 / deviation : 1;
  }

  /** Sets `spare` to a direction over the raw channels, and `next` to their covariance with it. */
  private applyCovariance(component: number, width: number): void {
    const { spare, next } = this;
    next.fill(0);
    for (let j = 0; j < width; j++) {
      spare[j] = this.directions[component * width + j] * this.scales[j];
      if (spare[j] !== 0) addColumn(next, spare[j], this.moments.covariance, j, width);
    }
  }

  /** Sets `next` to H times a direction, less its shares along the components before it. */
  private applyBridge(component: number, width: number): void {
    const { spare, next, directions } = this;
    const { bridge, outputs } = this.settings;
    const covariance = this.moments.covariance;
    this.applyCovariance(component, width);
    // H is made of sums in the paper, and the moments are means.
    for (let j = 0; j < width; j++) next[j] *= bridge / this.totalWeight[0];
    for (let output = 0; output < outputs; output++) {
      const row = triangle(width + output);
      const scale = this.scaleOf(width + output);
      const share = (1 - bridge) * scale * dot(covariance, row, spare, 0, width) * scale;
      addScaled(next, 0, share, covariance, row, width);
    }
    for (let j = 0; j < width; j++) next[j] *= this.scales[j];
    for (let r = 0; r < component; r++) {
      addScaled(next, 0, -dot(directions, r * width, next, 0, width), directions, r * width, width);
    }
  }

  /** Soft-thresholds `next` so that `features` cells are left: equation 19. */
  private sparsify(width: number): void {
    const { spare, next } = this;
    let places = this.settings.features;
    if (places === 0 || places >= width) return;
    for (let j = 0; j < spare.length; j++) spare[j] = Math.abs(next[j]);
    spare.sort();
    const least = spare[spare.length - places];
    // Copies of a channel tie. The threshold goes below a tie, and the first of them get in.
    let below = spare.length - places;
    while (below >= 0 && spare[below] >= least * (1 - 1e-12)) below--;
    const threshold = below >= 0 ? spare[below] : 0;
    for (let j = 0; j < width; j++) if (Math.abs(next[j]) > least) places--;
    for (let j = 0; j < width; j++) {
      const size = Math.abs(next[j]);
      const stays = size > least || (size === least && places-- > 0);
      next[j] = stays ? softThreshold(next[j], threshold) : 0;
    }
  }

  /** Returns the most that a cell of the direction moved. */
  private step(component: number, width: number): number {
    const { next, directions } = this;
    const start = component * width;
    // A direction with nothing left to explain starts again from an uneven mix of all channels.
    if (dot(directions, start, directions, start, width) === 0) {
      for (let j = 0; j < width; j++) directions[start + j] = 1 / (1 + ((j + component) % width));
    }
    this.applyBridge(component, width);
    this.sparsify(width);
    const length = sqrt(dot(next, 0, next, 0, width));
    let moved = 0;
    for (let j = 0; j < width; j++) {
      const value = length > 1e-150 && component < width ? next[j] / length : 0;
      moved = Math.max(moved, Math.abs(value - directions[start + j]));
      directions[start + j] = value;
    }
    return moved;
  }

  /** Equation 10 from the moments, so that a forecast rests on past targets alone. */
  private fitLoadings(width: number): void {
    const { factor, next, directions, scales, byComponent } = this;
    const { components, outputs } = this.settings;
    for (let r = 0; r < components; r++) {
      this.applyCovariance(r, width);
      for (let j = 0; j < width; j++) next[j] *= scales[j];
      for (let s = 0; s <= r; s++) {
        factor[triangle(r) + s] = dot(directions, s * width, next, 0, width);
      }
      // Channels that cancel, as a copy and its original can, leave only rounding.
      let apart = 0;
      for (let j = 0; j < width; j++) {
        apart += this.spare[j] * this.spare[j] * this.moments.covariance[triangle(j) + j];
      }
      if (factor[triangle(r) + r] <= PIVOT_FLOOR * apart) factor[triangle(r) + r] = 0;
    }
    factorise(factor, components, PIVOT_FLOOR);
    for (let output = 0; output < outputs; output++) {
      const row = triangle(width + output);
      for (let j = 0; j < width; j++) next[j] = this.moments.covariance[row + j] * scales[j];
      for (let r = 0; r < components; r++)
        byComponent[r] = dot(directions, r * width, next, 0, width);
      solve(factor, components, byComponent);
      this.loadings.set(byComponent, output * components);
    }
  }
}
