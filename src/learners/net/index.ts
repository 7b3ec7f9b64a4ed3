// net, the learner for tables and sensors. Its score is a sum of four parts:
//
//   score = gate · layer(inputs) + gate · vote(inputs) + gate · trace + tail(tokens)
//
// The vote is learning vector quantisation with a relevance for each column, after Hammer and
// Villmann (2002). The layer, the gates and the tail learn from the residual of the whole score,
// at the rates of Duchi, Hazan and Singer's AdaGrad (2011).
//
// column     a feature with a record: a numeric field, or any other that comes often
// input      a column's value, centred, scaled and squashed into a byte
// token      any other feature, or a column's gap
// layer      hidden ReLU units, and a linear unit for each output
// prototype  a kept example's inputs and label, which later examples move
// vote       the labels of the nearest prototypes, weighted by nearness
// relevance  a column's weight in the distance to a prototype
// trace      a fading sum of the last residuals, which helps where examples come in time order
// tail       linear weights that the tokens share
// gate       a learned factor on one of the parts

import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import type { Learner, Method } from "../learner.js";
import { personal } from "../personal/index.js";
import { isNetConsistent } from "./consistency.js";
import { eachNetWeight, netContributions, roughWeight } from "./explanation.js";
import { readColumns } from "./inputs.js";
import { netLayout, openNet } from "./layout.js";
import { initialiseNet, learnNet, scoreNet } from "./update.js";

export const net = {
  kind: "learner",
  name: "net",
  code: 28,
  summary: "For tables and sensors: a hidden layer and a vote of prototypes, with no scaling",
  tasks: [BINARY, MULTICLASS, REGRESSION],
  options: [],
  format: 2,
  readsQuantities: true,
  layout: netLayout,
  initialise: initialiseNet,
  personal: { ...personal, name: "net" },
  open(store): Learner {
    const model = openNet(store);
    return {
      score: (example, scores, scratch) => scoreNet(model, example, scores, scratch),
      learn: (example, target, weight, scores, scratch) =>
        learnNet(model, example, target, weight, scores, scratch),
      weightOf: (id, output) => roughWeight(model, id, output),
      eachWeight: (output, visit) => eachNetWeight(model, output, visit),
      contributions: (example, output, scratch) =>
        netContributions(model, example, output, scratch),
      readColumns: (example, scratch) => readColumns(model, example, scratch),
      isConsistent: () => isNetConsistent(model),
    };
  },
} as const satisfies Method;
