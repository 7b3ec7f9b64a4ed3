import { presenceId } from "../features/ids.js";
import type { NameListener, Origins } from "../features/origins.js";
import type { Learner, Method, Run } from "../learners/learner.js";
import type { Store } from "../memory/store.js";
import { NamePool } from "../structures/name-pool.js";

// A model with the `names` option keeps the names of its heaviest features.

interface Weighing {
  store: Store;
  learner: Learner;
  activeOutputs(): number;
}

const RECENT_BITS = 10;
const RECENT_IDS = 1 << RECENT_BITS;

/** A view made on demand, because a model without a budget moves to larger buffers. */
export function namePoolOf(model: Pick<Weighing, "store">): NamePool | undefined {
  const bytes = model.store.parts.names;
  return bytes && new NamePool(bytes as Uint8Array);
}

/** Keeps the names that it hears, as far as the model has room. */
export function nameKeeper(model: Weighing): NameListener | undefined {
  const pool = namePoolOf(model);
  if (!pool) return undefined;
  const magnitudeOf = (id: number): number => {
    let largest = 0;
    for (let output = model.activeOutputs() - 1; output >= 0; output--) {
      largest = Math.max(largest, Math.abs(model.learner.weightOf(id, output)));
    }
    return largest;
  };
  return {
    wants: (id) => pool.wants(id, magnitudeOf(id)),
    hear: (id, name) => pool.offer(id, name, magnitudeOf),
  };
}

/** A column with gaps has a second weight, on whether it has a value. */
function namePresence(
  keeper: NameListener,
  fieldId: number,
  nameOf: () => string | undefined,
): void {
  const id = presenceId(fieldId) >>> 0;
  const name = keeper.wants(id) ? nameOf() : undefined;
  if (typeof name === "string") keeper.hear(id, `${name} (present)`);
}

export function keepNamesOfInput(model: Weighing, origins: Origins): void {
  const keeper = nameKeeper(model);
  if (!keeper) return;
  origins.tellNames(keeper);
  for (let i = 0; (model.store.method as Method).readsQuantities && i < origins.count; i++) {
    const { id, field, value } = origins.list[i];
    if (typeof value === "number") namePresence(keeper, id, () => field);
  }
}

export function keepNamesOfRun(
  model: Weighing,
  { ids, offsets, count, quantities }: Run,
  nameOf: (id: number) => string | undefined,
): void {
  const keeper = nameKeeper(model);
  if (!keeper) return;
  // Weights stand still here, so an id that was just looked at needs no second look.
  // Each has two places, or two columns that shared one would be looked at in every row.
  const recent = new Float64Array(2 * RECENT_IDS).fill(-1);
  for (let i = offsets[0], end = offsets[count]; i < end; i++) {
    const id = ids[i];
    const first = id & (RECENT_IDS - 1);
    const second = RECENT_IDS + ((id >>> RECENT_BITS) & (RECENT_IDS - 1));
    if (recent[first] === id || recent[second] === id) continue;
    recent[first] = recent[second] = id;
    const name = keeper.wants(id) ? nameOf(id) : undefined;
    if (typeof name === "string") keeper.hear(id, name);
  }
  for (const id of quantities?.ids.subarray(0, quantities.end) ?? []) {
    namePresence(keeper, id, () => nameOf(id));
  }
}
