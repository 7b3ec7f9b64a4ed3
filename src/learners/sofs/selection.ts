import type { Example } from "../../features/example.js";
import type { CountSketch } from "../../structures/count-sketch.js";
import { saturate } from "../../structures/math.js";
import type { Sofs } from "./layout.js";

// Which features are selected: those with the most confident weights.

/** Ranks are rounded to 32 bits, which must not let a feature displace its equal. */
export const TIE = 0.9999998;

/** Where an id's evidence lies in the exact form. Ids beyond the dimension share rows. */
export function rowOf(model: Sofs, id: number): number {
  return (id % (model.store.settings.dimension + 1)) * model.store.outputs;
}

/**
 * With many classes the exact form ranks by the sum of variances, as the paper does. A sketch can
 * only hold what adds up, so beside one the rank is the sum of evidence.
 */
function confidence(model: Sofs, evidence: Float32Array, row: number): number {
  const outputs = model.store.outputs;
  if (outputs === 1) return evidence[row];
  let sum = 0;
  for (let at = row; at < row + outputs; at++) {
    sum += model.sketch ? evidence[at] : 1 / (1 + evidence[at]);
  }
  return saturate(model.sketch ? sum : 1 / sum);
}

export function confidenceOfOther(model: Sofs, id: number): number {
  return model.sketch ? model.sketch.mean(id) : confidence(model, model.others, rowOf(model, id));
}

/** Whether the heap's root may be less confident than this. Stale ranks make it a cheap first test. */
export function outranksRoot(model: Sofs, challenger: number): boolean {
  return challenger * TIE > model.ranks[model.heap.root()];
}

/** Brings the ranks at the root up to date, for only as long as the challenger is above them. */
function beatsWeakest(model: Sofs, challenger: number): boolean {
  const { heap, ranks } = model;
  while (outranksRoot(model, challenger)) {
    const root = heap.root();
    const stale = ranks[root];
    ranks[root] = confidence(model, model.evidence, root * model.store.outputs);
    if (ranks[root] === stale) return true;
    heap.update(root, ranks.length);
  }
  return false;
}

/** Gives free slots to an example's new features. Until there is none, no other has evidence. */
export function fillFreeSlots(model: Sofs, { ids, start, end }: Example): void {
  const table = model.table;
  for (let i = start; i < end && table.size() < table.capacity; i++) {
    if (table.find(ids[i]) < 0) model.heap.push(table.add(ids[i]));
  }
}

/** A newcomer's evidence is spread evenly over the classes, and its weights start at zero. */
function swapWithSketch(
  model: Sofs,
  sketch: CountSketch,
  slot: number,
  id: number,
  classes: number,
): void {
  const store = model.store;
  const estimate = sketch.mean(id);
  sketch.add(id, -estimate);
  sketch.add(model.table.ids[slot], model.ranks[slot]);
  for (let output = 0; output < classes; output++) {
    model.evidence[slot * store.outputs + output] = estimate / classes;
    model.weights[slot * store.outputs + output] = 0;
  }
}

/** A newcomer's weight is the present step, at the variance that it had before `gain` was added. */
function swapExactly(model: Sofs, slot: number, id: number, step: number, gain: number): void {
  const { evidence, others, shares } = model;
  const from = rowOf(model, id);
  const to = rowOf(model, model.table.ids[slot]);
  for (let output = 0; output < shares.length; output++) {
    const at = slot * shares.length + output;
    const arriving = others[from + output];
    const before = Math.max(0, arriving - gain * shares[output] * shares[output]);
    others[from + output] = 0;
    others[to + output] = saturate(others[to + output] + evidence[at]);
    evidence[at] = arriving;
    model.weights[at] = saturate((step * shares[output]) / (1 + before));
  }
}

/** Lets each of an example's other features take the place of a less confident one. */
export function challenge(
  model: Sofs,
  { ids, values, start, end }: Example,
  classes: number,
  step: number,
  pull: number,
): void {
  const { table, heap, ranks } = model;
  for (let i = start; i < end; i++) {
    const id = ids[i];
    if (table.find(id) >= 0 || !beatsWeakest(model, confidenceOfOther(model, id))) continue;
    const slot = heap.root();
    if (model.sketch) swapWithSketch(model, model.sketch, slot, id, classes);
    else swapExactly(model, slot, id, step * values[i], pull * (values[i] * values[i]));
    table.replace(slot, id);
    ranks[slot] = confidence(model, model.evidence, slot * model.store.outputs);
    heap.update(slot, ranks.length);
  }
}
