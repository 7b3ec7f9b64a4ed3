import type { Example } from "../../src/features/example.js";
import type { Learner, Method } from "../../src/learners/learner.js";
import type { Store } from "../../src/memory/store.js";
import { keptOpen } from "./kept-open.js";

// What methods/packed.ts exports, for a method that is reached through its `Learner`.

export function initialise(store: Store): void {
  (store.method as Method).initialise?.(store);
}

export const learnerOf = keptOpen((store) => (store.method as Method).open(store));

export function isConsistent(learner: Learner): boolean {
  return learner.isConsistent?.() === true;
}

export function score(learner: Learner, example: Example, scores: Float64Array): void {
  learner.score(example, scores);
}

export function learn(
  learner: Learner,
  example: Example,
  target: number,
  weight: number,
  scores: Float64Array,
): void {
  learner.learn(example, target, weight, scores);
}

export function eachWeight(
  learner: Learner,
  output: number,
  visit: (id: number, weight: number) => void,
): void {
  learner.eachWeight(output, visit);
}
