import type { Example } from "../features/example.js";
import type { CountSketch } from "./count-sketch.js";
import type { WeightHeap } from "./weight-heap.js";

/** Puts an id in the heap and returns its slot. An entry that it displaces goes to the sketch. */
export function promote(heap: WeightHeap, sketch: CountSketch, id: number, weight: number): number {
  if (heap.isFull()) {
    const evicted = heap.table.ids[heap.lightest()];
    sketch.add(evicted, heap.weights[heap.lightest()] - sketch.median(evicted));
  }
  return heap.insert(id, weight);
}

/** The weights of the AWM-Sketch: the heaviest are exact, in a heap, and the rest are sketched. */
export class ActiveSet {
  readonly heap: WeightHeap;
  readonly sketch: CountSketch;

  constructor(heap: WeightHeap, sketch: CountSketch) {
    this.heap = heap;
    this.sketch = sketch;
  }

  weightOf(id: number): number {
    const slot = this.heap.table.find(id);
    return slot < 0 ? this.sketch.median(id) : this.heap.weights[slot];
  }

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.weightOf(ids[i]) * values[i];
    return sum;
  }

  /** Adds `step` times the example. A sketched weight that outgrows the heap's lightest replaces it. */
  add({ ids, values, start, end }: Example, step: number): void {
    const { heap, sketch } = this;
    for (let i = start; i < end; i++) {
      const change = step * values[i];
      const slot = heap.table.find(ids[i]);
      if (slot >= 0) {
        heap.set(slot, heap.weights[slot] + change);
        continue;
      }
      const weight = sketch.median(ids[i]) + change;
      if (heap.admits(weight)) promote(heap, sketch, ids[i], weight);
      else sketch.add(ids[i], change);
    }
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    this.heap.each(scale, visit);
  }

  isConsistent(): boolean {
    return this.heap.isConsistent();
  }
}
