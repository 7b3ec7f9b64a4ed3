// sofs: Algorithm 6 and section 3.6 of Wu, Hoi, Mei and Yu, "Large-Scale Online Feature Selection
// for Ultra-High Dimensional Sparse Data" (2017). Only the most confident features have weights.
//
// Update, below a margin of 1:  step = (1 - margin) / (Σ variance · value² + 1 / pull),
//   weight += step · share · variance · value,  evidence += pull · (share · value)²
//
// evidence  1 / variance - 1, which starts at zero and adds up. Confidence rises with it
// pull      the paper's 1 / γ, times the example's weight
// share     a class's part in the update: 1 for the true one, and -1 among its rivals

import { BINARY, MULTICLASS } from "../../memory/layout.js";
import { choice, flag, real, whole } from "../../memory/options.js";
import type { Method } from "../learner.js";
import { openSofs, sofsLayout } from "./layout.js";
import { isSofsConsistent, learnSofs, scoreSofs } from "./update.js";

export const sofs = {
  kind: "learner",
  name: "sofs",
  code: 10,
  summary: "Second-order selection: keeps the features whose weights are the most confident",
  tasks: [BINARY, MULTICLASS],
  options: [
    whole("features", 0, 1, 40000000),
    whole("dimension", 0, 1, 4294967296),
    real("aggressiveness", 1, 1e-9, 1e9),
    choice("variant", ["max-score", "uniform"]),
    flag("intercept", true),
  ],
  layout: sofsLayout,
  open(store) {
    const model = openSofs(store);
    return {
      score: (example, scores) => scoreSofs(model, example, scores),
      learn: (example, target, weight, scores) => learnSofs(model, example, target, weight, scores),
      weightOf(id, output) {
        const slot = model.table.find(id);
        return slot < 0 ? 0 : model.weights[slot * store.outputs + output];
      },
      eachWeight(output, visit) {
        for (let slot = 0; slot < model.table.size(); slot++) {
          visit(model.table.ids[slot], model.weights[slot * store.outputs + output]);
        }
      },
      isConsistent: () => isSofsConsistent(model),
    };
  },
} as const satisfies Method;
