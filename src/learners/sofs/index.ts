import { BINARY, MULTICLASS } from "../../memory/layout.js";
import type { Method } from "../learner.js";
import { openSofs, sofsDeclaration } from "./layout.js";
import { eachSofsWeight, isSofsConsistent, learnSofs, scoreSofs } from "./update.js";

export const sofs = {
  kind: "learner",
  ...sofsDeclaration,
  summary: "Second-order selection: keeps the features whose weights are the most confident",
  tasks: [BINARY, MULTICLASS],
  open(store) {
    const model = openSofs(store);
    return {
      score: (example, scores) => scoreSofs(model, example, scores),
      learn: (example, target, weight, scores) => learnSofs(model, example, target, weight, scores),
      weightOf(id, output) {
        const slot = model.table.find(id);
        return slot < 0 ? 0 : model.weights[slot * store.outputs + output];
      },
      eachWeight: (output, visit) => eachSofsWeight(model, output, visit),
      isConsistent: () => isSofsConsistent(model),
    };
  },
} as const satisfies Method;
