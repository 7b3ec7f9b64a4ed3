import type { Run } from "../learners/learner.js";
import { requireTopCount } from "./model.js";
import { namePoolOf } from "./names.js";
import type { SparseModel } from "./sparse-model.js";
import type { Workspace } from "./workspace.js";

// What `top` and `explain` answer.

export interface Feature {
  id: number;
  /** Absent when the model has not kept it: see the `names` option. */
  name?: string;
  weight: number;
}

export interface Contribution {
  id: number;
  name?: string;
  value: number;
  /** What the feature adds to the score. */
  contribution: number;
}

/** One model's score times a scale. The score to be explained is a sum of these. */
export interface Term {
  model: SparseModel;
  scale: number;
  /** Where the model numbers its outputs otherwise. */
  output?: number;
}

const UNSORTED_MAX = 1024;

function named<Rest>(
  id: number,
  name: string | undefined,
  rest: Rest,
): Rest & { id: number; name?: string } {
  return name === undefined ? { id, ...rest } : { id, name, ...rest };
}

export function heaviest({ model, scale }: Term, output: number, count: number): Feature[] {
  requireTopCount(count, "features");
  const kept: Feature[] = [];
  const trim = (): void => {
    kept.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight) || a.id - b.id);
    kept.length = Math.min(kept.length, count);
  };
  model.learner.eachWeight(output, (id, weight) => {
    if (weight !== 0 && kept.push({ id, weight }) > 2 * count + UNSORTED_MAX) trim();
  });
  trim();
  const pool = namePoolOf(model);
  return kept.map(({ id, weight }) => named(id, pool?.get(id), { weight: weight * scale }));
}

/** For the input that the workspace has just read into `run`. The first term's model names ids. */
export function contributionsOf(
  terms: Term[],
  output: number,
  run: Run,
  workspace: Workspace,
): Contribution[] {
  const sums = new Map<number, { value: number; contribution: number }>();
  const [start, end] = run.offsets;
  for (let i = start; i < end; i++) sums.set(run.ids[i], { value: run.values[i], contribution: 0 });
  for (const { model, scale, output: own = output } of terms) {
    const example = workspace.exampleOf(model.ownRun(run), 0);
    const shares = model.learner.contributions?.(
      example,
      own,
      workspace.scratch,
      model.activeOutputs(),
    );
    for (let i = example.start; i < example.end; i++) {
      const id = example.ids[i];
      const share =
        shares?.[i - example.start] ?? model.learner.weightOf(id, own) * example.values[i];
      (sums.get(id) as Contribution).contribution += share * scale;
    }
  }
  const names = new Map<number, string>();
  workspace.encoder.origins.tellNames({
    wants: (id) => !names.has(id),
    hear: (id, name) => names.set(id, name),
  });
  const pool = namePoolOf(terms[0].model);
  return Array.from(sums, ([id, sum]) => named(id, names.get(id) ?? pool?.get(id), sum)).sort(
    (a, b) => Math.abs(b.contribution) - Math.abs(a.contribution) || a.id - b.id,
  );
}
