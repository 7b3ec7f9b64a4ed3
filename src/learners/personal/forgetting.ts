import type { Scratch } from "../../memory/scratch.js";
import { exp } from "../../structures/math.js";
import {
  BIAS,
  BIAS_PRECISION,
  FILLED,
  OUTPUT_CELLS,
  type Personal,
  PRECISION,
  TAIL_PRECISION,
} from "./layout.js";
import { dropRow } from "./rows.js";
import { drawOf, eachEntry, setEntry, weightAt } from "./weights.js";

/** Everything fades at once, about this many times in a half-life. */
export const FADES_PER_HALF_LIFE = 8;

/** Shrinks every weight and precision, and drops each row by chance, at the pace of `halfLife`. */
export function forget(model: Personal, scratch: Scratch): void {
  const { store, bytes, floats, outputs } = model;
  const { halfLife } = store.settings;
  const period = Math.ceil(halfLife / FADES_PER_HALF_LIFE);
  if ((store.examples[0] + 1) % period !== 0) return;
  const kept = exp((-Math.LN2 * period) / halfLife);
  for (let output = 0; output < store.outputs; output++) {
    outputs[OUTPUT_CELLS * output + BIAS] *= kept;
    outputs[OUTPUT_CELLS * output + BIAS_PRECISION] *= kept;
    eachEntry(model, output, (entry) => {
      const weight = kept * weightAt(model, entry);
      setEntry(model, entry, model.ids[entry], weight, kept * floats[entry + PRECISION]);
    });
  }
  model.state[TAIL_PRECISION] *= kept;
  for (let at = model.tailAt; at < bytes.length; at++) {
    bytes[at] = Math.floor(kept * bytes[at] + drawOf(model, ~at));
  }
  for (let row = model.shape[FILLED] - 1; row >= 0; row--) {
    if (drawOf(model, ~row) >= kept) dropRow(model, row, scratch);
  }
}
