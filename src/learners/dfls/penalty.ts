import type { Store } from "../../memory/store.js";
import { addColumn, cell, dot } from "../../structures/linear-algebra.js";
import { exp, log, sqrt } from "../../structures/math.js";

function raise(base: number, power: number): number {
  return exp(power * log(base));
}

export function lengthOf(vector: Float64Array, start: number, end: number): number {
  return sqrt(dot(vector, start, vector, start, end - start));
}

/** The size b above 0, if any, at which (b - free)² / 2 + strength bᵖ has a minimum. */
function shrunkByPower(free: number, strength: number, power: number): number {
  // The derivative is convex in log b, so Newton's steps from `free` never overshoot.
  let size = free;
  for (let steps = 0; steps < 50; steps++) {
    const push = strength * power * raise(size, power - 1);
    const slope = size + (power - 1) * push;
    if (!(slope > 0)) return 0;
    const step = (size + push - free) / slope;
    size *= exp(-step);
    if (step < 1e-12) break;
  }
  return size;
}

/**
 * l2 ‖w‖² / 2, plus l1 √(group's size) ‖group‖ or lp Σ|w|ᵖ. The paper scales the moving columns by
 * θ; this scales their weights by 1 / θ instead, which is the same path with the data left alone.
 */
export class Penalty {
  theta = 1;
  /** Whether weights can rest at exactly zero, where the penalty has no second derivative. */
  readonly kinked: boolean;
  readonly quadratic: boolean;
  /** 1 for a slot that is in the same group as the one before it. */
  readonly joined: Uint8Array;
  readonly moving: Uint8Array;
  private readonly l1: number;
  private readonly l2: number;
  private readonly lp: number;
  private readonly power: number;

  constructor({ parts, settings }: Store) {
    this.joined = parts.joined as Uint8Array;
    this.moving = parts.moving as Uint8Array;
    this.l1 = settings.l1;
    this.l2 = settings.l2;
    this.lp = settings.lp;
    this.power = settings.power;
    this.kinked = this.l1 > 0 || (this.lp > 0 && this.power < 2);
    this.quadratic = this.l1 === 0 && this.lp === 0;
  }

  /** A block is what the penalty does not split: a group under `l1`, otherwise one slot. */
  blockEnd(start: number, size: number): number {
    let end = start + 1;
    while (this.l1 > 0 && end < size && this.joined[end]) end++;
    return end;
  }

  ridge(slot: number): number {
    return this.moving[slot] ? this.l2 / (this.theta * this.theta) : this.l2;
  }

  value(weights: Float64Array, size: number): number {
    let sum = 0;
    for (let start = 1, end = 1; start < size; start = end) {
      end = this.blockEnd(start, size);
      const length = lengthOf(weights, start, end);
      if (length > 0)
        sum += (this.ridge(start) * length * length) / 2 + this.norm(start, end, length);
    }
    return sum;
  }

  /** Adds the penalty's derivatives. A block at rest gets a diagonal of 0, which holds it there. */
  differentiate(weights: Float64Array, size: number, slopes: Float64Array, hessian: Float64Array) {
    for (let start = 1, end = 1; start < size; start = end) {
      end = this.blockEnd(start, size);
      const length = lengthOf(weights, start, end);
      const across = this.normSlopePerLength(start, end, length);
      const along = length > 0 ? (across * (this.degree() - 2)) / (length * length) : 0;
      for (let i = start; i < end; i++) {
        slopes[i] += (this.ridge(i) + across) * weights[i];
        for (let j = start; j <= i; j++) hessian[cell(i, j)] += along * weights[i] * weights[j];
        hessian[cell(i, i)] += this.ridge(i) + across;
        if (this.kinked && length === 0) hessian[cell(i, i)] = 0;
      }
    }
  }

  /** The right-hand side of the ODE: how fast the penalty's slopes fall as log θ grows. */
  drift(weights: Float64Array, size: number, into: Float64Array): void {
    into.fill(0);
    for (let start = 1, end = 1; start < size; start = end) {
      end = this.blockEnd(start, size);
      if (!this.moving[start]) continue;
      const across = this.normSlopePerLength(start, end, lengthOf(weights, start, end));
      for (let i = start; i < end; i++) {
        into[i] = (2 * this.ridge(i) + this.degree() * across) * weights[i];
      }
    }
  }

  /**
   * The θ below which a block with this pull on it stays within `length` of zero. For groups it is
   * where the first segment ends, as in equation 4.
   */
  restingTheta(start: number, end: number, pull: number, length: number): number {
    const { l1, l2, lp, power } = this;
    const byPower = lp > 0 ? raise((lp * power * raise(length, power - 1)) / pull, 1 / power) : 0;
    return Math.max(sqrt((l2 * length) / pull), (l1 * sqrt(end - start)) / pull, byPower);
  }

  /** Stops at zero each block that a step would turn around. */
  stopAtZero(from: Float64Array, to: Float64Array, size: number): void {
    for (let start = 1, end = 1; this.kinked && start < size; start = end) {
      end = this.blockEnd(start, size);
      if (dot(from, start, to, start, end - start) < 0) to.fill(0, start, end);
    }
  }

  /**
   * Lowers a quadratic loss plus the penalty one block at a time, which is how blocks leave zero
   * and come to it. Keeps the loss's `slopes` current, and returns the steps' squared length.
   */
  sweep(
    gram: Float64Array,
    size: number,
    at: Float64Array,
    slopes: Float64Array,
    to: Float64Array,
  ) {
    let moved = 0;
    for (let start = 1, end = 1; start < size; start = end) {
      end = this.blockEnd(start, size);
      let bound = this.ridge(start);
      for (let i = start; i < end; i++) bound += gram[cell(i, i)];
      if (!(bound > 0)) continue;
      for (let i = start; i < end; i++) to[i] = at[i] - (slopes[i] + this.ridge(i) * at[i]) / bound;
      const free = lengthOf(to, start, end);
      const rests = this.l1 > 0 && this.restsAtZero(gram, start, end, at, slopes);
      const length = free === 0 || rests ? 0 : this.shrink(start, end, free, bound);
      for (let i = start; i < end; i++) {
        const next = length > 0 ? to[i] * (length / free) : 0;
        if (next !== at[i]) addColumn(slopes, next - at[i], gram, i, size);
        moved += bound * (next - at[i]) * (next - at[i]);
        at[i] = next;
      }
    }
    return moved;
  }

  /** Both norms are a strength times a block's length to this power. */
  private degree(): number {
    return this.lp > 0 ? this.power : 1;
  }

  private strength(start: number, end: number): number {
    const theta = this.moving[start] ? this.theta : 1;
    return this.lp > 0 ? this.lp / raise(theta, this.power) : (this.l1 * sqrt(end - start)) / theta;
  }

  private norm(start: number, end: number, length: number): number {
    if (this.quadratic) return 0;
    return this.strength(start, end) * (this.lp > 0 ? raise(length, this.power) : length);
  }

  private normSlopePerLength(start: number, end: number, length: number): number {
    return length > 0 ? (this.degree() * this.norm(start, end, length)) / (length * length) : 0;
  }

  /** The length that is best between `free` and the norm, under this curvature. */
  private shrink(start: number, end: number, free: number, curvature: number): number {
    const strength = this.strength(start, end) / curvature;
    if (this.degree() === 1) return Math.max(0, free - strength);
    const size = shrunkByPower(free, strength, this.power);
    return size * (size / 2 - free) + strength * raise(size, this.power) < 0 ? size : 0;
  }

  /** A group's optimality condition at zero. */
  private restsAtZero(
    gram: Float64Array,
    start: number,
    end: number,
    at: Float64Array,
    slopes: Float64Array,
  ): boolean {
    let squares = 0;
    for (let i = start; i < end; i++) {
      let slope = slopes[i];
      for (let j = start; j < end; j++) slope -= gram[cell(i, j)] * at[j];
      squares += slope * slope;
    }
    return sqrt(squares) <= this.strength(start, end);
  }
}
