// The personal part: what one person's examples add to the scores of a read-only base.
//
//   correction = weights · tokens + trust · (bias + weights · columns) + strength · vote
//
// A weight has a mean and a variance, as in Crammer, Kulesza and Dredze's AROW (2009), here with the
// logistic loss. For a residual r, a curvature h and a feature's value x:
//
//   share = 1 / (1 + h · variance of the rest of the score)
//   precision += share · h · x²,   weight += share · r · x / (precision + 1 / prior)
//
// column     a feature that the base scales. Any other is a token
// precision  how much the examples have said about a weight
// evidence   weight · (precision + 1 / prior). It is what is kept, so the prior can change later
// prior      a weight's variance before any example. Several compete by their running loss
// table      exact entries for the features with the most evidence
// tail       one-byte weights that all other features share, by hash and with a random sign
// row        the columns of one example, or the mean of a few of one class, at a byte a value
// vote       a class's share of the rows near an example, which no order of the labels changes
// streak     examples of one class in a row. Variety is how free of long ones the labels have been
// trust      from 0 to 1, by the variety, the count of examples and the share of the classes seen

import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import { real } from "../../memory/options.js";
import type { Method } from "../learner.js";
import { LOSS } from "../loss-option.js";
import { initialisePersonal, personalLayout, personalLearner } from "./learner.js";

export const PERSONAL_OPTIONS = [
  real("rate", 1, 0.01, 100),
  real("halfLife", 0, 4, 1e15),
  LOSS,
] as const;

/** Released programs know a personal model by the name and the options of `packed`, so it has those. */
export const personal = {
  kind: "learner",
  name: "packed",
  code: 29,
  summary: "Corrects a base for one person",
  tasks: [BINARY, MULTICLASS, REGRESSION],
  options: PERSONAL_OPTIONS,
  format: 2,
  readsQuantities: true,
  layout: personalLayout,
  initialise: initialisePersonal,
  open: personalLearner,
} as const satisfies Method;
