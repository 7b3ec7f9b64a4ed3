// fires: Haug, Pawelczyk, Broelemann and Kasneci, "Leveraging Model Inherent Variable Importance for
// Stable Online Feature Selection" (2020). Every parameter is a normal variable.
//
// Update: each mean μ and deviation σ climbs the slope of the example's log marginal likelihood.
//
// merit  μ² - λσ², importance less uncertainty, by which features rank
// unit   a sum of features: the GLM has one, a net or a tree several
// head   the part of the model that turns the units into a score

import { BINARY, type LayoutRequest, type Part, part } from "../../memory/layout.js";
import { choice, flag, real, type Settings, whole } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { weightHeapParts } from "../../structures/weight-heap.js";
import type { Learner, Method } from "../learner.js";
import { fillWithEntries, sizeOption } from "../sketches/sizes.js";
import { FiresLearner } from "./learner.js";
import { initialiseNeuralNet, NeuralNet, neuralNetSizes } from "./neural-net.js";
import { Probit } from "./probit.js";
import { type Sizes, sampledParts } from "./sampled.js";
import { initialiseSoftTree, SoftTree, softTreeSizes } from "./soft-tree.js";

const GLM = 0;
const NEURAL_NET = 1;

/** The GLM has none. */
function sizesOf(settings: Settings): Sizes | undefined {
  if (settings.variant === GLM) return undefined;
  return settings.variant === NEURAL_NET ? neuralNetSizes(settings) : softTreeSizes(settings);
}

function layout({ bytes, settings }: LayoutRequest): Part[] {
  const sizes = sizesOf(settings);
  const units = sizes?.units ?? 1;
  return fillWithEntries(bytes, settings.features, (capacity, spareBytes) => [
    ...(sizes ? sampledParts(sizes) : [part("scratch", Float64Array, 2)]),
    part("means", Float32Array, capacity * units),
    part("deviations", Float32Array, capacity * units),
    ...weightHeapParts("table", capacity, spareBytes),
  ]);
}

function initialise({ settings, parts }: Store): void {
  const sizes = sizesOf(settings);
  if (!sizes) return;
  const parameters = parts.upperParameters as Float32Array;
  if (settings.variant === NEURAL_NET) initialiseNeuralNet(parameters, sizes);
  else initialiseSoftTree(parameters);
}

function open(store: Store): Learner {
  const sizes = sizesOf(store.settings);
  if (!sizes) return new FiresLearner(store, new Probit(store.parts.scratch as Float64Array), 1);
  const Model = store.settings.variant === NEURAL_NET ? NeuralNet : SoftTree;
  return new FiresLearner(store, new Model(store, sizes), sizes.units);
}

export const fires = {
  kind: "learner",
  name: "fires",
  code: 16,
  summary: "Stable feature selection: ranks features by their importance less their uncertainty",
  tasks: [BINARY],
  options: [
    choice("variant", ["glm", "neural-net", "soft-tree"]),
    real("rate", 3, 1e-9, 1000),
    real("uncertaintyPenalty", 0.01, 0, 1e6),
    sizeOption("features"),
    flag("unitLength", true),
    whole("samples", 5, 1, 64),
    whole("hiddenUnits", 4, 1, 256),
    whole("hiddenLayers", 1, 1, 8),
    whole("treeDepth", 2, 1, 8),
  ],
  layout,
  initialise,
  open,
} as const satisfies Method;
