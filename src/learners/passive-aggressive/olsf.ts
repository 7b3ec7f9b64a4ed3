// olsf: Zhang, Zhang, Long, Ding, Zhang and Wu, "Online Learning from Trapezoidal Data Streams"
// (2016). flls: Gu, Qian and Hou, "Incremental Feature Spaces Learning with Label Scarcity" (2021),
// takes the same step for each label that it asks for. Its rule for asking is in models/asking.ts.
//
// Update:  weights += step · label · values,  step = hinge loss / |values|², which a slack softens
// A new feature starts from zero. Then the weights are scaled into an L1 ball of `radius`, and
// truncated to a share of the features that have arrived so far. The papers keep every weight; here
// a mistake that finds the table full also shrinks them a little.

import type { Example } from "../../features/example.js";
import { BINARY, type LayoutRequest, type Part, part } from "../../memory/layout.js";
import { choice, flag, real, type Settings } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { initialiseShrinkingWeights } from "../../structures/shrinking-weights.js";
import type { Learner, Method } from "../learner.js";
import { sizeOption } from "../sketches/sizes.js";
import { MarginLearner, marginParts } from "./margin.js";

const LOWEST = 0;
const HIGHEST = 1;

class Olsf extends MarginLearner {
  private readonly settings: Settings;
  private readonly variant: unknown;
  /** The ids from the lowest seen to the highest stand for the paper's growing feature space. */
  private readonly idRange: Uint32Array;
  private readonly capacity: number;

  constructor(store: Store) {
    super(store);
    this.settings = store.settings;
    this.variant = store.method.options[0].choices?.[store.settings.variant];
    this.idRange = store.parts.idRange as Uint32Array;
    this.capacity = store.parts.tableWeights.length;
  }

  override learn(example: Example, target: number, weight: number, scores: Float64Array): void {
    const { ids, start, end } = example;
    if (end > start) {
      this.idRange[LOWEST] = Math.min(this.idRange[LOWEST], ids[start]);
      this.idRange[HIGHEST] = Math.max(this.idRange[HIGHEST], ids[end - 1]);
    }
    super.learn(example, target, weight, scores);
  }

  protected update(example: Example, weight: number): void {
    const { radius, featureShare } = this.settings;
    if (this.isCrowdedOut(example)) this.makeWay(weight);
    this.move(example, this.step(weight));
    const norm = this.weights.l1Norm();
    this.weights.scale(norm > radius ? radius / norm : 1);
    const dimension = this.idRange[HIGHEST] - this.idRange[LOWEST] + 1;
    // The nudge keeps 0.29 of 100 from rounding down to 28.
    this.weights.truncate(Math.max(1, Math.floor(featureShare * dimension + 1e-9)));
  }

  /** Whether the example was a mistake, and has a feature for which the table has no room. */
  private isCrowdedOut({ ids, start, end }: Example): boolean {
    if (this.goal - this.margin < 1 || this.weights.size() < this.capacity) return false;
    for (let i = start; i < end; i++) if (this.weights.get(ids[i], 0) === 0) return true;
    return false;
  }

  /**
   * Takes one entry's share off the L1 norm. One-off features that met a wrong label would otherwise
   * fill the table for good, each as heavy as any step that a true feature could bring. A fixed ball
   * that is tight enough to stop them is too tight for text.
   */
  private makeWay(weight: number): void {
    this.weights.scale(this.capacity / (this.capacity + Math.min(1, weight)));
  }

  private step(weight: number): number {
    if (this.variant === "hard-margin") this.lowerGoal(weight);
    const loss = this.goal - this.margin;
    const cost = weight * this.settings.aggressiveness;
    if (this.variant === "linear-slack") return Math.min(cost, loss / this.curvature);
    if (this.variant === "quadratic-slack") return loss / (this.curvature + 0.5 / cost);
    return loss / this.curvature;
  }
}

const OPTIONS = [
  real("aggressiveness", 1, 1e-6, 1e9),
  real("radius", 1000, 0.001, 1e12),
  real("featureShare", 1, 1e-9, 1),
  sizeOption("features"),
  flag("unitLength", true),
] as const;

function layout(request: LayoutRequest): Part[] {
  return marginParts(request, [part("idRange", Uint32Array, 2)]);
}

function initialise(store: Store): void {
  initialiseShrinkingWeights(store);
  store.parts.idRange[LOWEST] = 4294967295;
}

const open = (store: Store): Learner => new Olsf(store);
const SHARED = { kind: "learner", tasks: [BINARY], layout, initialise, open } as const;

export const olsf = {
  ...SHARED,
  name: "olsf",
  code: 17,
  summary: "Passive-aggressive steps with L1 projection and truncation, as features keep arriving",
  options: [choice("variant", ["linear-slack", "quadratic-slack", "hard-margin"]), ...OPTIONS],
} as const satisfies Method;

export const flls = {
  ...SHARED,
  name: "flls",
  code: 18,
  summary: "OLSF's steps for streams with few labels: learn those that shouldAsk() picks",
  options: [choice("variant", ["quadratic-slack", "linear-slack", "hard-margin"]), ...OPTIONS],
} as const satisfies Method;
