import { allocate, type Store } from "../../memory/store.js";
import { exp, sqrt } from "../../structures/math.js";
import { INTERCEPT_CELLS, MEAN_LENGTH, openPacked } from "../packed/layout.js";
import { eachPackedWeight } from "../packed/weights.js";
import {
  BIAS,
  locate,
  OUTPUT_CELLS,
  openPersonal,
  type Personal,
  VARIETY,
  WIDTH,
} from "./layout.js";
import { initialisePersonal } from "./update.js";
import { addToTail, promote } from "./weights.js";

/** A packed weight has no precision, so it gets that of a few examples. */
const ADOPTED_PRECISION = 1;

/**
 * The first release's personal parts are packed models. So that one can be merged with newer ones,
 * this gives its bias and its table's weights in the layout of `like`. Its tail is left behind.
 */
export function adopt(old: Store, like: Store, width: number): Personal {
  const packed = openPacked(old);
  const store = allocate(like);
  initialisePersonal(store);
  const model = openPersonal(store);
  model.shape[WIDTH] = width;
  model.state[VARIETY] = 1;
  locate(model);
  // Its weights are for examples of unit length, and it knows the logarithm of their usual length.
  const scale = 1 / sqrt(Math.max(1, exp(Math.LN2 * packed.state[MEAN_LENGTH]) - 1));
  for (let output = 0; output < store.outputs; output++) {
    model.outputs[OUTPUT_CELLS * output + BIAS] = packed.intercepts[INTERCEPT_CELLS * output];
    eachPackedWeight(packed, output, (id, weight) => {
      if (!promote(model, id | 0, output, scale * weight, ADOPTED_PRECISION)) {
        addToTail(model, id | 0, output, scale * weight, 1 / 2);
      }
    });
  }
  return model;
}
