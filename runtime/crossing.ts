import { BUCKET_CELLS } from "../src/learners/ranker/cells.js";
import { LONE_GAIN, PAIR_GAIN, type Weights } from "../src/learners/ranker/layout.js";
import { type Crossing, cross } from "../src/learners/ranker/scores.js";
import type { Slate } from "../src/learners/ranker/slate.js";
import type { Engine } from "../src/memory/blueprint.js";
import type { Store } from "../src/memory/store.js";
import { compile } from "./generated/ranker.js";
import { STATIC_END } from "./specs/call.js";
import { lazyExports, reserveShared } from "./wasm.js";

/** Larger models and slates stay on the JS path, so that the shared memory stays small. */
const TABLE_BYTES_MAX = 4 * 1024 * 1024;
const FEATURES_MAX = 65536;
/** Copying this many bytes in costs about what the kernel saves on one pair... */
const BYTES_PER_PAIR = 256;
/** ...and a call about what it saves on this many. */
const PAIRS_MIN = 64;
/** The kernel works on whole groups of four features. */
const LANES = 4;

const kernel = lazyExports<{ cross(...numbers: number[]): void }>(compile);

function pays({ cells }: Weights, { context, distinctCount }: Slate): boolean {
  const pairs = distinctCount * (context.count + 1);
  return (
    distinctCount > 1 &&
    distinctCount + context.count <= FEATURES_MAX &&
    cells.byteLength <= (pairs - PAIRS_MIN) * BYTES_PER_PAIR
  );
}

/** The table, the context and the items' features are copied in, doubles before words. */
function crossInKernel(weights: Weights, slate: Slate): void {
  const { cells, state } = weights;
  const { context, distinctCount } = slate;
  const effects = STATIC_END + cells.byteLength;
  const variances = effects + 8 * (distinctCount + LANES);
  const values = variances + 8 * (distinctCount + LANES);
  const keys = values + 8 * context.count;
  const ids = keys + 4 * context.count;
  const { words, doubles } = reserveShared(ids + 4 * (distinctCount + LANES));
  words.set(cells, STATIC_END / 4);
  doubles.set(context.values.subarray(0, context.count), values / 8);
  words.set(slate.contextKeys.subarray(0, context.count), keys / 4);
  words.set(slate.distinctIds.subarray(0, distinctCount), ids / 4);
  kernel()?.cross(
    STATIC_END,
    cells.length / BUCKET_CELLS,
    state[LONE_GAIN],
    state[PAIR_GAIN],
    keys,
    values,
    context.count,
    ids,
    distinctCount,
    effects,
    variances,
  );
  slate.effects.set(doubles.subarray(effects / 8, effects / 8 + distinctCount));
  slate.effectVariances.set(doubles.subarray(variances / 8, variances / 8 + distinctCount));
}

function crossFastest(weights: Weights, slate: Slate): void {
  if (pays(weights, slate)) crossInKernel(weights, slate);
  else cross(weights, slate);
}

export function crossingFor(store: Store, engine: Engine): Crossing {
  const wanted = engine === "wasm" && store.parts.weights.byteLength <= TABLE_BYTES_MAX;
  return wanted && kernel() ? crossFastest : cross;
}
