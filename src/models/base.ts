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
  readonly #examples: number;

  constructor(model: SparseModel) {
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
    const outputs = this.model.outputs;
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
    const outputs = this.model.outputs;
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
    const { model } = this;
    return stretchOf(marginOf(scores, start, model.activeOutputs(), model.outputs === 1));
  }
}
