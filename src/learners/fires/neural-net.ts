import type { Settings } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { sigmoid, sqrt } from "../../structures/math.js";
import { Sampled, type Sizes } from "./sampled.js";

// Layers of tanh units, and one linear node for the log odds. The parameters are each node's bias,
// then the means of the links into each node beyond the first layer, then their deviations.
// Those nodes divide their sums by √units, so that one rate serves any width.

export function neuralNetSizes({ hiddenUnits, hiddenLayers }: Settings): Sizes {
  const nodes = hiddenUnits * hiddenLayers + 1;
  const links = (nodes - hiddenUnits) * hiddenUnits;
  return { units: hiddenUnits, nodes, parameters: nodes + 2 * links, deviations: links };
}

/** Starts as a sum of its first layer, so that features learn from the first example. */
export function initialiseNeuralNet(parameters: Float32Array, sizes: Sizes): void {
  const { units, nodes, deviations: links } = sizes;
  for (let unit = 0; unit < units; unit++) parameters[unit] = (2 * unit + 1) / units - 1;
  for (let node = units; node < nodes - 1; node++) {
    parameters[nodes + (node - units) * units + (node % units)] = sqrt(units);
  }
  parameters.fill(1, nodes + links - units);
}

export class NeuralNet extends Sampled {
  private readonly damping: number;

  constructor(store: Store, sizes: Sizes) {
    super(store, sizes);
    this.damping = 1 / sqrt(sizes.units);
  }

  protected forward(noisy: boolean): number {
    const { units, nodes } = this.sizes;
    for (let node = 0; node < nodes - 1; node++) {
      const sum = node < units ? this.sumOfUnit(node, noisy) : this.sumOfLayer(node, noisy);
      this.outputs[node] = 2 * sigmoid(2 * (sum + this.parameters[node])) - 1;
    }
    return this.sumOfLayer(nodes - 1, noisy) + this.parameters[nodes - 1];
  }

  protected backward(slope: number): void {
    const { parameters, gradients, outputs, nodeSlopes } = this;
    const { units, nodes, deviations: links } = this.sizes;
    for (let node = 0; node < nodes - 1; node++) nodeSlopes[node] = 0;
    nodeSlopes[nodes - 1] = slope;
    for (let node = nodes - 1; node >= 0; node--) {
      if (node < nodes - 1) nodeSlopes[node] *= 1 - outputs[node] * outputs[node];
      gradients[node] += nodeSlopes[node];
      if (node < units) continue;
      const first = node - (node % units) - units;
      for (let from = first, link = nodes + (node - units) * units; from < first + units; from++) {
        const input = this.damping * outputs[from];
        const deviation = parameters[link + links];
        const spread = this.noises[node] * deviation * input;
        gradients[link] += nodeSlopes[node] * input;
        gradients[link + links] += nodeSlopes[node] * spread * input;
        nodeSlopes[from] +=
          nodeSlopes[node] * this.damping * (parameters[link] + spread * deviation);
        link++;
      }
    }
  }

  private sumOfLayer(node: number, noisy: boolean): number {
    const { units, nodes, deviations: links } = this.sizes;
    const first = node - (node % units) - units;
    let mean = 0;
    let variance = 0;
    for (let from = first, link = nodes + (node - units) * units; from < first + units; from++) {
      const input = this.damping * this.outputs[from];
      const spread = this.parameters[link + links] * input;
      mean += this.parameters[link++] * input;
      variance += spread * spread;
    }
    return this.draw(node, mean, noisy ? variance : 0);
  }
}
