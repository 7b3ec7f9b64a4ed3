import {
  BIAS_PRECISION,
  COUNT,
  EVIDENCE,
  FILLED,
  NOISE,
  OUTPUT_CELLS,
  type Personal,
  PRECISION,
  TAIL_PRECISION,
  TYPICAL_WEIGHT,
  VARIANCE,
  VARIETY,
  WIDTH,
  widthFor,
} from "./layout.js";
import { classOfRow, massOf } from "./rows.js";
import { classesOf } from "./score.js";
import { eachEntry } from "./weights.js";

/** Far below the narrowest prior. Evidence is a weight over this, and must fit a float. */
export const VARIANCE_MIN = 1e-6;

function isShapeConsistent(model: Personal): boolean {
  const { shape, store } = model;
  const widthMax = store.examples[0] && widthFor(model, shape[WIDTH]);
  const rows = shape[FILLED];
  let sound = shape[WIDTH] === widthMax && rows >= 0 && rows < Math.max(1, model.room);
  for (let row = 0; sound && row < rows; row++) {
    sound = classOfRow(model, row) < classesOf(model, store.outputs) && massOf(model, row) > 0;
  }
  return sound && widthMax >= 0;
}

export function isPersonalConsistent(model: Personal): boolean {
  const { state, store, outputs, floats } = model;
  let sound =
    store.settings.baseChecksum >= 0 &&
    state[VARIANCE] >= VARIANCE_MIN &&
    Math.min(state[TYPICAL_WEIGHT], state[NOISE]) > 0 &&
    Math.min(state[TAIL_PRECISION], state[VARIETY], 1 - state[VARIETY]) >= 0 &&
    isShapeConsistent(model);
  for (let at = 0; at < outputs.length; at += OUTPUT_CELLS) {
    sound &&= Math.min(outputs[at + BIAS_PRECISION], outputs[at + COUNT]) >= 0;
  }
  for (let output = 0; sound && output < store.outputs; output++) {
    eachEntry(model, output, (entry) => {
      const precision = floats[entry + PRECISION];
      sound &&= precision >= 0 && 0 * (floats[entry + EVIDENCE] + precision) === 0;
    });
  }
  return sound;
}
