// Mirrors src/learners/personal/forgetting.ts.

import { FADES_PER_HALF_LIFE } from "../../../src/learners/personal/forgetting";
import {
  BIAS,
  BIAS_PRECISION,
  FILLED,
  TAIL_PRECISION,
} from "../../../src/learners/personal/layout";
import { examplesLearned, outputs } from "../lib/call";
import { exp } from "../lib/math";
import * as model from "./layout";
import { dropRow } from "./rows";
import { drawOf, entryAt, isTaken, openWeights, precisionAt, setEntry, weightAt } from "./weights";

export function forget(halfLife: f64): void {
  const period = -floor(-halfLife / FADES_PER_HALF_LIFE);
  const examples = examplesLearned() + 1;
  if (floor(examples / period) * period !== examples) return;
  const kept = exp((-Math.LN2 * period) / halfLife);
  // The prior has just changed.
  openWeights();
  for (let output = 0; output < outputs(); output++) {
    for (let cell = BIAS; cell <= BIAS_PRECISION; cell++) {
      model.setOutputCell(output, cell, model.outputCell(output, cell) * kept);
    }
    for (let i = 0; i < model.entries; i++) {
      const entry = entryAt(0, output, i);
      if (isTaken(entry)) setEntry(entry, kept * weightAt(entry), kept * precisionAt(entry));
    }
  }
  model.setState(TAIL_PRECISION, model.state(TAIL_PRECISION) * kept);
  for (let at = model.tailAt; at < model.tailAt + model.tailBytes; at++) {
    store<i8>(at, i32(floor(kept * f64(i32(load<i8>(at))) + drawOf(~i32(at - model.arena())))));
  }
  for (let row = model.shape(FILLED) - 1; row >= 0; row--) if (drawOf(~row) >= kept) dropRow(row);
}
