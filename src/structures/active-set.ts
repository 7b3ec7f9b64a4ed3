import type { CountSketch } from "./count-sketch.js";
import type { WeightHeap } from "./weight-heap.js";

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

  /** Changes a weight. Returns the slot that the id has newly taken in the heap, or -1. */
  add(id: number, change: number): number {
    const { heap, sketch } = this;
    const slot = heap.table.find(id);
    if (slot >= 0) {
      heap.set(slot, heap.weights[slot] + change);
      return -1;
    }
    const weight = sketch.median(id) + change;
    if (heap.isFull()) {
      const lightest = heap.lightest();
      if (Math.abs(weight) <= Math.abs(heap.weights[lightest])) {
        sketch.add(id, change);
        return -1;
      }
      const evicted = heap.table.ids[lightest];
      sketch.add(evicted, heap.weights[lightest] - sketch.median(evicted));
    }
    return heap.insert(id, weight);
  }
}
