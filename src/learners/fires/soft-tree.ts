import type { Settings } from "../../memory/options.js";
import { sigmoid } from "../../structures/math.js";
import { Sampled, type Sizes } from "./sampled.js";

// The soft decision tree of Irsoy, Yıldız and Alpaydın (2012): an inner node blends its children,
// 2n + 1 and 2n + 2, by a logistic gate on the features. The parameters are the leaves' log odds.
// `outputs` holds the inner nodes' gates, and `nodeSlopes` their blends until `backward` is done with them.

export function softTreeSizes({ treeDepth }: Settings): Sizes {
  const leaves = 1 << treeDepth;
  return { units: leaves - 1, nodes: leaves - 1, parameters: leaves, deviations: 0 };
}

/** Each turn to the right starts as a vote for the positive class, so that every gate learns at once. */
export function initialiseSoftTree(leaves: Float32Array): void {
  for (let leaf = 0; leaf < leaves.length; leaf++) {
    for (let turn = 1; turn < leaves.length; turn *= 2) leaves[leaf] += leaf & turn ? 1 : -1;
  }
}

export class SoftTree extends Sampled {
  protected forward(noisy: boolean): number {
    for (let node = this.sizes.units - 1; node >= 0; node--) {
      const gate = sigmoid(this.sumOfUnit(node, noisy));
      const blend = (1 - gate) * this.blendAt(2 * node + 1) + gate * this.blendAt(2 * node + 2);
      this.outputs[node] = gate;
      this.nodeSlopes[node] = blend;
    }
    return this.blendAt(0);
  }

  protected backward(slope: number): void {
    this.descend(0, slope);
  }

  private blendAt(node: number): number {
    const units = this.sizes.units;
    return node < units ? this.nodeSlopes[node] : this.parameters[node - units];
  }

  /** `reach` is the slope in the node's blend. */
  private descend(node: number, reach: number): void {
    if (node >= this.sizes.units) {
      this.gradients[node - this.sizes.units] += reach;
      return;
    }
    const gate = this.outputs[node];
    const gap = this.blendAt(2 * node + 2) - this.blendAt(2 * node + 1);
    this.nodeSlopes[node] = reach * gate * (1 - gate) * gap;
    this.descend(2 * node + 1, reach * (1 - gate));
    this.descend(2 * node + 2, reach * gate);
  }
}
