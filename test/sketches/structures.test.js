import fc from "fast-check";
import { expect, test } from "vitest";
import { COUNT_MAX, CountMin } from "../../src/structures/count-min.js";
import { CountSketch } from "../../src/structures/count-sketch.js";
import { IdTable, idTableParts } from "../../src/structures/id-table.js";
import { LazyScale } from "../../src/structures/lazy-scale.js";
import { SlotHeap, slotHeapParts } from "../../src/structures/slot-heap.js";
import { WeightHeap, weightHeapParts } from "../../src/structures/weight-heap.js";
import { PlainSketch } from "./plain.js";

const RUNS = { seed: 1, numRuns: 60 };

function storeOf(parts) {
  const views = parts.map(({ name, type, length }) => [name, new type(length)]);
  return { seed: 1, parts: Object.fromEntries(views) };
}

const id = fc.oneof(fc.nat(20), fc.constantFrom(2 ** 31, 2 ** 32 - 1));
const weight = fc.integer({ min: -40, max: 40 }).map((quarters) => quarters / 4);
const steps = fc.array(fc.tuple(id, weight, fc.nat(3)), { minLength: 30, maxLength: 80 });
const size = fc.integer({ min: 1, max: 12 });

test("an id table holds what a list would, with or without spare chains", () => {
  const holds = (capacity, spareBytes, sequence) => {
    const table = new IdTable(storeOf(idTableParts("t", capacity, spareBytes)), "t");
    const plain = [];
    for (const [id, , action] of sequence) {
      const slot = plain.indexOf(id);
      expect(table.find(id)).toBe(slot);
      if (slot >= 0) {
        plain[slot] = plain.at(-1);
        plain.pop();
        expect(table.remove(slot)).toBe(plain.length);
      } else if (plain.length < capacity) expect(table.add(id)).toBe(plain.push(id) - 1);
      else {
        plain[id % capacity] = id;
        table.replace(id % capacity, id);
      }
      if (action === 0) table.reindex();
      expect(table.isConsistent()).toBe(true);
    }
    expect([...table.ids.subarray(0, table.size())]).toEqual(plain);
  };
  fc.assert(fc.property(size, fc.constantFrom(0, 4, 40), steps, holds), RUNS);
});

test.each([65535, 65536])("an id table of %i finds every id when full", (capacity) => {
  const table = new IdTable(storeOf(idTableParts("t", capacity)), "t");
  for (let i = 0; i < capacity; i++) table.add(3 * i);
  expect(table.ids.every((id, slot) => table.find(id) === slot)).toBe(true);
  expect(table.find(1)).toBe(-1);
});

test("a chain that loops, and a heap out of order, are inconsistent", () => {
  const damages = [({ hIndex }) => hIndex.fill(1), ({ hWeights }) => hWeights.reverse()];
  for (const damage of damages) {
    const store = storeOf(weightHeapParts("h", 4));
    const heap = new WeightHeap(store, "h");
    for (const id of [1, 2, 3, 4]) heap.insert(id, id);
    expect(heap.isConsistent()).toBe(true);
    damage(store.parts);
    expect(heap.isConsistent()).toBe(false);
  }
});

test("a weight heap keeps the heaviest, as a search of a map would", () => {
  const holds = (capacity, sequence) => {
    const heap = new WeightHeap(storeOf(weightHeapParts("h", capacity)), "h");
    const plain = new Map();
    for (const [id, weight, action] of sequence) {
      const least = Math.min(...[...plain.values()].map(Math.abs));
      const lightest = heap.table.ids[heap.lightest()];
      if (plain.size > 0) expect(Math.abs(plain.get(lightest))).toBe(least);
      if (action === 0 && plain.delete(id)) heap.remove(heap.table.find(id));
      else {
        heap.put(id, weight);
        if (plain.has(id) || plain.size < capacity) plain.set(id, weight);
        else if (Math.abs(weight) > least) plain.set(id, weight).delete(lightest);
      }
      expect(heap.isConsistent()).toBe(true);
    }
    const held = new Map();
    heap.each(1, (id, weight) => held.set(id, weight));
    expect(held).toEqual(plain);
  };
  fc.assert(fc.property(size, steps, holds), RUNS);
});

test("a slot heap keeps the smallest magnitude at its root", () => {
  const holds = (first, sequence) => {
    const keys = Float32Array.from(first);
    const store = storeOf(slotHeapParts("h", keys.length));
    const heap = new SlotHeap(store, "h", keys);
    heap.rebuild(keys.length);
    for (const [id, weight] of sequence) {
      expect(Math.abs(keys[heap.root()])).toBe(Math.min(...keys.map(Math.abs)));
      keys[id % keys.length] = weight;
      heap.update(id % keys.length, keys.length);
    }
  };
  fc.assert(fc.property(fc.array(weight, { minLength: 1 }), steps, holds), RUNS);
});

test("a count sketch gives the mean and the median of its rows", () => {
  const holds = (width, depth, sequence) => {
    const sketch = new CountSketch(new Float32Array(width * depth), depth, 1);
    const plain = new PlainSketch(width, depth);
    for (const [id, change] of sequence) {
      expect(sketch.median(id)).toBeCloseTo(plain.median(id), 9);
      expect(sketch.mean(id)).toBeCloseTo(plain.mean(id), 9);
      sketch.add(id, change);
      plain.add(id, change);
    }
  };
  fc.assert(fc.property(size, size, steps, holds), RUNS);
});

test("a count sketch's rows are independent enough to recover heavy ids among many", () => {
  const sketch = new CountSketch(new Float32Array(256 * 9), 9, 1);
  for (let id = 0; id < 5000; id++) sketch.add(id, id < 20 ? 100 : 1);
  const errors = Array.from({ length: 5000 }, (_, id) => sketch.median(id) - (id < 20 ? 100 : 1));
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(12);
});

test("Count-Min never underestimates, and is exact when it is wide", () => {
  const holds = (width, depth, sequence) => {
    const [narrow, wide] = [width, 4096].map(
      (w) => new CountMin(new Float32Array(w * 3), 3, depth),
    );
    const plain = new Map();
    for (const [id] of sequence) {
      plain.set(id, (plain.get(id) ?? 0) + 1);
      expect(narrow.add(id)).toBeGreaterThanOrEqual(plain.get(id));
      expect(wide.add(id)).toBe(plain.get(id));
    }
    for (const [id, count] of plain) expect(narrow.countOf(id)).toBeGreaterThanOrEqual(count);
  };
  fc.assert(fc.property(size, size, steps, holds), RUNS);
  expect(Math.fround(COUNT_MAX + 1)).toBe(COUNT_MAX + 1);
});

test("a lazy scale decays as multiplying every weight would, and never underflows", () => {
  const parts = { scale: Float64Array.of(1), weights: new Float32Array(1) };
  const scale = new LazyScale({ parts }, ["weights"]);
  let plain = 0;
  for (let step = 0; step < 5000; step++) {
    scale.shrink(0.5);
    parts.weights[0] += (step % 3) / scale.value();
    plain = plain / 2 + (step % 3);
  }
  expect(scale.value() * parts.weights[0]).toBeCloseTo(plain, 5);
  scale.shrink(-1);
  expect([scale.value(), parts.weights[0]]).toEqual([1, 0]);
});
