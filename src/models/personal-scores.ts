import type { Run } from "../learners/learner.js";
import { marginOf, stretchOf } from "../structures/scores.js";

let baseScores: Float64Array | undefined;

/** Replaces a base's scores in a run with the softened ones that the personal part adds to. */
export function softenBaseScores(run: Run, outputs: number, baseClasses: number): void {
  const length = run.count * outputs;
  if (!baseScores || baseScores.length < length || baseScores.length > 4 * length + 4096) {
    baseScores = new Float64Array(length);
  }
  for (let start = 0; start < length; start += outputs) {
    const stretch = stretchOf(marginOf(run.scores, start, baseClasses, outputs === 1));
    for (let at = start; at < start + outputs; at++) {
      baseScores[at] = run.scores[at];
      run.scores[at] /= stretch;
    }
  }
}

/** Follows `softenBaseScores`: each score becomes the base's own plus the stretched correction. */
export function stretchCorrections(run: Run, outputs: number, baseClasses: number): void {
  const base = baseScores as Float64Array;
  for (let start = 0; start < run.count * outputs; start += outputs) {
    const stretch = stretchOf(marginOf(base, start, baseClasses, outputs === 1));
    for (let at = start; at < start + outputs; at++) {
      run.scores[at] = base[at] + (run.scores[at] - base[at] / stretch) * stretch;
    }
  }
}
