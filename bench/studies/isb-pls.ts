import { type IsbPls, type IsbPlsOptions, isbPls } from "kilolearn";
import { type FactorStep, factorStream, range } from "../lib/dense-generators.js";
import { mean, percent, printTable, seeds } from "../lib/report.js";

// The paper's section 4.1: 60 channels in three groups, two components of 20, switches after
// samples 100 and 300. Its steady stream is the first 100 samples, with nothing forgotten.

const RUNS = 200;
const SHAPE = { dimension: 60, components: 2, features: 20 };
const DELAYS = [10, 20, 35, 50, 100];
const STARTS = { "the start": 0, "switch 1": 100, "switch 2": 300 };

function halfLifeOf(forgetting: number): number {
  return forgetting < 1 ? Math.log(0.5) / Math.log(forgetting) : 0;
}

/** The share of a component's channels that are in a group of the strength due at its rank. */
function shareRight(model: IsbPls, component: number, { strengths }: FactorStep): number {
  const due = [...strengths].sort((a, b) => b - a)[component];
  const chosen = model.component(component);
  return chosen.filter(({ id }) => strengths[Math.floor(id / 20)] === due).length / 20;
}

/** The share of the 40 channels with a weight that either component has. */
function shareFound(model: IsbPls, { strengths }: FactorStep): number {
  const chosen = new Set([0, 1].flatMap((r) => model.component(r).map(({ id }) => id)));
  return [...chosen].filter((id) => strengths[Math.floor(id / 20)] > 0).length / 40;
}

const streams = seeds(RUNS).map(factorStream);
const marks = new Set(
  Object.values(STARTS).flatMap((start) => DELAYS.map((delay) => start + delay)),
);

function track(
  title: string,
  options: IsbPlsOptions,
  starts: Record<string, number> = STARTS,
): Record<string, string>[] {
  const runs = streams.map((stream) => {
    const model = isbPls({ ...SHAPE, ...options });
    return stream.map((step, t) => {
      model.learn(step.x, step.y);
      if (!marks.has(t + 1)) return [];
      return [shareRight(model, 0, step), shareRight(model, 1, step), shareFound(model, step)];
    });
  });
  const cellAt = (t: number): string =>
    range(3)
      .map((k) => Math.round(100 * mean(runs.map((run) => run[t - 1][k]))))
      .join(" / ");
  return Object.entries(starts).map(([name, start]) => ({
    Setting: title,
    "Samples after": name,
    ...Object.fromEntries(DELAYS.map((delay) => [`+${delay}`, cellAt(start + delay)])),
  }));
}

printTable(`Percent right in component 1 / component 2 / both together, ${RUNS} runs`, [
  ...track("1, as in the paper", { halfLife: 0 }, { "the start": 0 }),
  ...track("0.98, as in the paper", { halfLife: halfLifeOf(0.98) }),
  ...track("0.98, not standardised", { halfLife: halfLifeOf(0.98), standardise: false }),
  ...track("0.95", { halfLife: halfLifeOf(0.95) }),
]);

const batches = streams.map((stream) => {
  const rows = stream.slice(0, 100);
  const model = isbPls({ ...SHAPE, halfLife: 0 });
  model.learnBatch(
    rows.map(({ x }) => x),
    rows.map(({ y }) => y),
  );
  return [0, 1].map((component) => shareRight(model, component, rows[0]));
});
printTable(
  "The batch form on the first 100 samples",
  [0, 1].map((r) => ({ Component: r + 1, Right: percent(mean(batches.map((run) => run[r])), 1) })),
);
