import type { Run } from "../learners/learner.js";
import { marginOf, stretchOf } from "../structures/scores.js";
import { requireUnchangedBase } from "./model.js";
import type { SparseModel } from "./sparse-model.js";
import type { Workspace } from "./workspace.js";

/**
 * A personal part's hold on its base. The part learns on the base's scores divided by a stretch,
 * and its correction is multiplied by the same.
 */
export class BaseLink {
  readonly model: SparseModel;
  /** The part's, which are more than the base's if it was given room for classes of its own. */
  readonly #outputs: number;
  readonly #examples: number;
  readonly #classes: number;

  constructor(model: SparseModel, classes: number, outputs: number) {
    this.#classes = classes;
    this.#outputs = outputs;
    this.model = model;
    this.#examples = model.examples;
  }

  requireUnchanged(): void {
    requireUnchangedBase(this.model, this.#examples);
  }

  /** Turns a run's zeros into the softened scores that the personal part adds to. */
  startScores(run: Run, workspace: Workspace): void {
    this.requireUnchanged();
    this.model.addScores(run, workspace);
    const outputs = this.#outputs;
    if (outputs > this.model.outputs) this.#widen(run);
    const own = workspace.spare(run.count * outputs);
    for (let start = 0; start < run.count * outputs; start += outputs) {
      const stretch = this.stretchAt(run.scores, start);
      for (let at = start; at < start + outputs; at++) {
        own[at] = run.scores[at];
        run.scores[at] /= stretch;
      }
    }
  }

  /** Each score becomes the base's own plus the stretched correction. */
  finishScores(run: Run, workspace: Workspace): void {
    const outputs = this.#outputs;
    const own = workspace.spare(run.count * outputs);
    for (let start = 0; start < run.count * outputs; start += outputs) {
      const stretch = this.stretchAt(own, start);
      for (let at = start; at < start + outputs; at++) {
        run.scores[at] = own[at] + (run.scores[at] - own[at] / stretch) * stretch;
      }
    }
  }

  /** For the base's own scores of one example. */
  stretchAt(scores: Float64Array, start: number): number {
    return stretchOf(marginOf(scores, start, this.#classes, this.#outputs === 1));
  }

  /** The base's output behind one of the part's. Negative if there is none. */
  outputOf(output: number): number {
    const own = this.model.outputs;
    const shifted = own === 1 && this.#outputs > 1 ? output - 1 : output;
    return shifted < own ? shifted : -1;
  }

  /** Moves the base's scores to the part's places, from the back so that none is overwritten. */
  #widen({ scores, count }: Run): void {
    for (let i = count - 1; i >= 0; i--) {
      for (let output = this.#outputs - 1; output >= 0; output--) {
        const from = this.outputOf(output);
        scores[i * this.#outputs + output] = from < 0 ? 0 : scores[i * this.model.outputs + from];
      }
    }
  }
}
