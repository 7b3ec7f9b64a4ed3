import { awm, openActiveSet } from "../../src/learners/sketches/awm.js";
import { draft } from "../../src/memory/blueprint.js";
import { BINARY } from "../../src/memory/layout.js";
import { allocate } from "../../src/memory/store.js";
import { promote } from "../../src/structures/active-set.js";
import { logisticResidual } from "../../src/structures/loss.js";
import type { Rows } from "./data.js";

/**
 * `awm` with the order of updates of the authors' C++, which needs a list as long as the example:
 * weights are read once, before any changes, and newcomers try for the heap heaviest first.
 * It shows how much of a difference from their figures comes from the order alone.
 */
export function awmInAuthorsOrder({ ids, values, offsets, labels }: Rows, options: object) {
  const store = allocate(draft(awm, BINARY, options));
  const { rate: firstRate, l2 } = store.settings;
  const set = openActiveSet(store);
  const { heap, sketch } = set;
  let [scale, bias, mistakes] = [1, 0, 0];
  for (const [t, label] of labels.entries()) {
    const [start, end] = [offsets[t], offsets[t + 1]];
    const score = scale * set.dot({ ids, values, start, end }) + bias;
    if (score >= 0 !== label > 0) mistakes++;
    const rate = firstRate / (1 + firstRate * l2 * t);
    const step = rate * logisticResidual(score, Number(label > 0));
    scale *= 1 - rate * l2;
    bias += step;
    const outside = [];
    for (let i = start; i < end; i++) {
      const [id, change] = [ids[i], (step * values[i]) / scale];
      const slot = heap.table.find(id);
      if (slot >= 0) heap.set(slot, heap.weights[slot] + change);
      else outside.push({ id, change, weight: sketch.median(id) + change });
    }
    outside.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
    for (const { id, change, weight } of outside) {
      if (heap.admits(weight)) promote(heap, sketch, id, weight);
      else sketch.add(id, change);
    }
  }
  const top: { id: number; weight: number }[] = [];
  heap.each(scale, (id, weight) => top.push({ id, weight }));
  return { mistakes, top: top.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight)) };
}
