import { presenceId } from "../../features/ids.js";
import type { Origins } from "../../features/origins.js";
import { cellOf, cellOfId, idAt, idOfHash, meanOf } from "../../learners/ranker/cells.js";
import {
  extremityId,
  type Features,
  KNOT_MAX,
  KNOT_SPACING,
  knotId,
} from "../../learners/ranker/features.js";
import type { Weights } from "../../learners/ranker/layout.js";
import { eachWeightOfItem } from "../../learners/ranker/scores.js";
import { gainOf } from "../../learners/ranker/update.js";
import { bestFirst } from "../../structures/best-first.js";
import type { Contribution, Feature } from "../explanations.js";
import { namePoolOf } from "../names.js";
import { featureOfId, type RankerItem, type Reading } from "./reading.js";

// What a ranker's `top` and `explain` answer, and the names that it keeps for them.

export interface PairContribution extends Contribution {
  /** The context's feature. Absent for what the item's feature adds in any context. */
  context?: string;
  /** The item's feature. */
  item: string;
}

/** One model's share of the log odds is its weights times this scale. */
export interface ScaledWeights {
  weights: Weights;
  scale: number;
}

type PairName = Pick<PairContribution, "context" | "item"> & { name: string };

function namesIn(origins: Origins): Map<number, string> {
  const names = new Map<number, string>();
  origins.tellNames({ wants: () => true, hear: (id, name) => names.set(id | 0, name) });
  for (const { id, field, value } of origins.list.slice(0, origins.count)) {
    if (typeof value === "number") names.set(presenceId(id), `${field} (present)`);
  }
  return names;
}

/** Names a side's features by their position. Those of a vector, or of `sparse()`, go by their ids. */
function namerOf({ ids, count }: Features, names: Map<number, string>): (at: number) => string {
  const nameAt = (at: number): string => names.get(ids[at]) ?? `#${ids[at] >>> 0}`;
  for (let at = 0; at + 1 < count; at++) {
    if (ids[at + 1] !== extremityId(ids[at])) continue;
    names.set(ids[at + 1], `${nameAt(at)} (extreme)`);
    for (let knot = -KNOT_MAX; knot <= KNOT_MAX; knot++) {
      const id = knotId(ids[at], knot);
      if (id !== ids[at + 2] && id !== ids[at + 3]) continue;
      names.set(id, `${nameAt(at)} (near ${knot > 0 ? "+" : ""}${knot * KNOT_SPACING}σ)`);
    }
  }
  return nameAt;
}

/** Names the weights of the one item that has been read, by the positions of their two features. */
function pairNamer(reading: Reading, item: RankerItem) {
  const { context, items } = reading.slate;
  const itemNames = reading.item
    ? namesIn(reading.itemEncoder.origins)
    : new Map([[featureOfId(item as string), String(item)]]);
  const nameOfItem = namerOf(items, itemNames);
  const nameOfContext = namerOf(context, namesIn(reading.contextEncoder.origins));
  return (itemAt: number, contextAt: number): PairName => {
    const item = nameOfItem(itemAt);
    if (contextAt < 0) return { name: item, item };
    const context = nameOfContext(contextAt);
    return { name: `${context} × ${item}`, context, item };
  };
}

function weightIn(weights: Weights, cell: number): number {
  return meanOf(cell) * gainOf(weights, cell);
}

/** Keeps the names of the weights that were just learned, as far as the model has room. */
export function keepNames(weights: Weights, reading: Reading, item: RankerItem): void {
  const pool = namePoolOf(weights);
  if (!pool) return;
  const magnitudeOf = (id: number): number =>
    Math.abs(weightIn(weights, cellOfId(weights.cells, id)));
  let nameOf: ReturnType<typeof pairNamer> | undefined;
  eachWeightOfItem(reading.slate, (hash, _value, itemAt, contextAt) => {
    const id = idOfHash(weights.cells, hash);
    if (!pool.wants(id, magnitudeOf(id))) return;
    nameOf ??= pairNamer(reading, item);
    pool.offer(id, nameOf(itemAt, contextAt).name, magnitudeOf);
  });
}

export function heaviestWeights(weights: Weights, count: number): Feature[] {
  const { cells } = weights;
  const magnitudes = Float64Array.from(cells, (cell) => Math.abs(weightIn(weights, cell)));
  const pool = namePoolOf(weights);
  return Array.from(bestFirst(magnitudes, cells.length, count))
    .filter((at) => magnitudes[at] > 0)
    .map((at) => {
      const id = idAt(cells, at);
      const name = pool?.get(id);
      return { id, ...(name !== undefined && { name }), weight: weightIn(weights, cells[at]) };
    });
}

/** For the one item that has been read. The ids are those of the last of the terms. */
export function pairContributions(
  terms: ScaledWeights[],
  reading: Reading,
  item: RankerItem,
): PairContribution[] {
  const nameOf = pairNamer(reading, item);
  const contributions: PairContribution[] = [];
  eachWeightOfItem(reading.slate, (hash, value, itemAt, contextAt) => {
    let contribution = 0;
    for (const { weights, scale } of terms) {
      contribution += scale * value * weightIn(weights, cellOf(weights.cells, hash));
    }
    const id = idOfHash(terms[terms.length - 1].weights.cells, hash);
    contributions.push({ id, ...nameOf(itemAt, contextAt), value, contribution });
  });
  return contributions.sort(
    (a, b) => Math.abs(b.contribution) - Math.abs(a.contribution) || a.id - b.id,
  );
}
