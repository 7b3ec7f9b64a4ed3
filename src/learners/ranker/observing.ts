import type { Example } from "../../features/example.js";
import { observeColumns } from "../../structures/column-tracking.js";
import { ITEMS_OBSERVED, LAST_ITEM, type Weights } from "./layout.js";

const DIGEST_ID_BITS = 0xffff;

function digestOf({ ids, values, start, end }: Example): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += values[i] * (1 + (ids[i] & DIGEST_ID_BITS));
  return sum;
}

/**
 * Updates the level and spread of the numeric fields. An item that is the same as the last is left
 * out: a favourite would otherwise shrink the spread, until all other items looked alike.
 */
export function observeInputs(
  { columns, state, store }: Weights,
  context: Example | undefined,
  item: Example | undefined,
  noise: number,
): void {
  if (!columns) return;
  if (context) observeColumns(columns.context, context, store.examples[0], noise, true);
  if (!item || digestOf(item) === state[LAST_ITEM]) return;
  state[LAST_ITEM] = digestOf(item);
  observeColumns(columns.item, item, state[ITEMS_OBSERVED]++, noise, true);
}
