import type { Example } from "../../features/example.js";
import { type Part, part } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { mix, reduce, rowHash, salt, signOf } from "../../structures/hash.js";
import { clamp, sqrt, squash } from "../../structures/math.js";
import type { Learner, MergeSources } from "../learner.js";
import { averagePart } from "./average.js";
import { Residuals } from "./descent.js";

// Feature hashing with what `packed` gains most from: examples scaled to unit length, an AdaGrad
// rate per cell, and 2-byte cells that are rounded at random.

/** A cell is a signed weight in its high 12 bits and a level of summed squares in its low 4. */
const STEPS_PER_UNIT = 128;
const STEPS_MAX = 2047;
const LEVEL_MAX = 15;
/** AdaGrad's sum of squares at level 0. Each level doubles it. */
const INITIAL_SQUARES = 1 / 128;
/** The bias's sum of squares stops where the levels do, so that its rate never sinks to nothing. */
const SQUARES_MAX = 256;
const RATE = 1;
const BIAS_RATE = 0.2;

export function strongHashingParts(bytes: number, outputs: number, width: number): Part[] {
  const cells = width || Math.max(1, Math.floor((bytes / outputs - 16) / 2));
  return [
    part("bias", Float64Array, outputs),
    part("biasSquares", Float64Array, outputs),
    part("sketch", Int16Array, cells * outputs),
  ];
}

function unitScale({ values, start, end }: Example): number {
  let squares = 0;
  for (let i = start; i < end; i++) {
    const value = squash(values[i]);
    squares += value * value;
  }
  return squares > 0 ? 1 / sqrt(squares) : 0;
}

/** A cell after one AdaGrad step. The low and high halves of `dice` round the level and the weight. */
function movedCell(cell: number, gradient: number, firstRate: number, dice: number): number {
  const levelDice = ((dice & 65535) + 0.5) / 65536;
  let level = cell & LEVEL_MAX;
  let squares = (gradient * gradient) / INITIAL_SQUARES;
  while (level < LEVEL_MAX && squares > levelDice * (1 << level)) squares -= 1 << level++;
  const rate = (firstRate * (level & 1 ? Math.SQRT1_2 : 1)) / (1 << (level >> 1));
  const change = Math.floor(gradient * rate + ((dice >>> 16) + 0.5) / 65536);
  return (clamp((cell >> 4) + change, -STEPS_MAX, STEPS_MAX) << 4) | level;
}

export function openStrongHashing(store: Store): Learner {
  const { bias, biasSquares } = store.parts;
  const cells = store.parts.sketch as Int16Array;
  const width = (cells.length / store.outputs) | 0;
  const sketchSalt = salt(store.seed, 0);
  const residuals = new Residuals(store);
  const rate = store.settings.rate || RATE;
  const firstRate = (rate * STEPS_PER_UNIT) / sqrt(INITIAL_SQUARES);

  function weightOf(id: number, output: number): number {
    const hash = rowHash(id, sketchSalt, 0);
    return (signOf(hash) * (cells[output * width + reduce(hash, width)] >> 4)) / STEPS_PER_UNIT;
  }

  function score(example: Example, scores: Float64Array): number {
    const { ids, values, start, end } = example;
    const scale = unitScale(example);
    for (let output = 0; output < scores.length; output++) {
      let sum = 0;
      for (let i = start; i < end; i++) sum += weightOf(ids[i], output) * squash(values[i]);
      scores[output] += sum * scale + bias[output];
    }
    return scale;
  }

  function move(example: Example, output: number, residual: number, scale: number): void {
    const { ids, values, start, end } = example;
    const squares = biasSquares[output] + residual * residual;
    bias[output] += (BIAS_RATE * rate * residual) / sqrt(INITIAL_SQUARES + squares);
    biasSquares[output] = Math.min(squares, SQUARES_MAX);
    const noise = mix(mix(store.examples[0] | 0) + output);
    for (let i = start; i < end; i++) {
      const hash = rowHash(ids[i], sketchSalt, 0);
      const cell = output * width + reduce(hash, width);
      const gradient = signOf(hash) * residual * scale * squash(values[i]);
      cells[cell] = movedCell(cells[cell], gradient, firstRate, mix(hash ^ noise));
    }
  }

  return {
    score,
    learn(example, target, weight, scores) {
      const scale = score(example, scores);
      residuals.prepare(scores);
      for (let output = 0; output < scores.length; output++) {
        move(example, output, weight * residuals.of(scores, output, target), scale);
      }
    },
    weightOf,
    eachWeight() {},
    contributions(example, output) {
      const { ids, values, start, end } = example;
      const scale = unitScale(example);
      return Array.from(
        ids.subarray(start, end),
        (id, i) => weightOf(id, output) * squash(values[start + i]) * scale,
      );
    },
    isConsistent: () => biasSquares.every((squares) => squares >= 0 && squares <= SQUARES_MAX),
  };
}

/** Weights are averaged. Sums of squares add up, with the ancestor's counted once. */
export function mergeStrongHashing(into: Store, { stores, shares, ancestor }: MergeSources): void {
  const total = (read: (store: Store) => number, start: number): number => {
    const common = ancestor ? read(ancestor) : start;
    return stores.reduce((sum, store) => sum + Math.max(0, read(store) - common), common);
  };
  averagePart(into, "bias", stores, shares);
  for (let output = 0; output < into.outputs; output++) {
    const squares = total((store) => store.parts.biasSquares[output], 0);
    into.parts.biasSquares[output] = Math.min(squares, SQUARES_MAX);
  }
  const cells = into.parts.sketch;
  for (let cell = 0; cell < cells.length; cell++) {
    const steps = stores.reduce(
      (sum, { parts }, i) => sum + shares[i] * (parts.sketch[cell] >> 4),
      0,
    );
    const squares = total((store) => 1 << (store.parts.sketch[cell] & LEVEL_MAX), 1);
    let level = 0;
    while (level < LEVEL_MAX && 2 << level <= squares) level++;
    cells[cell] = (Math.floor(steps + 0.5) << 4) | level;
  }
}
