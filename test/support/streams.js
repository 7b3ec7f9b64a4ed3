import { sparse } from "../../src/features/sparse.js";
import { Random } from "../../src/structures/random.js";

/** A feature's true effect on a class, or on the target. Only the first few ids have one. */
function effect(id, output) {
  return id < 24 ? ((id * 7 + output * 5) % 3) - 1 : 0;
}

/**
 * A seeded stream of `{ ids, values, x, y }` with skewed ids and a linear truth.
 * `task` is "binary", "classes" (labels 0 to `classes - 1`) or "regression".
 */
export function stream(
  count,
  { seed = 1, task = "binary", classes = 3, features = 2000, nonZeros = 24 } = {},
) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const picked = new Set();
    for (let i = random.below(nonZeros) + 4; i > 0; i--)
      picked.add(Math.floor(features * random.uniform() ** 6));
    const ids = [...picked].sort((a, b) => a - b);
    const values = ids.map(() => (random.uniform() < 0.7 ? 1 : 0.25 * (1 + random.below(8))));
    const score = (output) =>
      ids.reduce((sum, id, i) => sum + effect(id, output) * values[i], 0) + 0.1 * random.normal();
    let y = score(0);
    if (task === "binary") y = y > -0.5;
    if (task === "classes") {
      const scores = Array.from({ length: classes }, (_, output) => score(output));
      y = scores.indexOf(Math.max(...scores));
    }
    return { ids, values, x: sparse(ids, values), y };
  });
}

export function toBatch(rows) {
  const offsets = [0];
  for (const row of rows) offsets.push(offsets.at(-1) + row.ids.length);
  return {
    ids: Uint32Array.from(rows.flatMap((row) => row.ids)),
    values: Float32Array.from(rows.flatMap((row) => row.values)),
    offsets: Uint32Array.from(offsets),
    labels: rows.map((row) => row.y),
  };
}

export function learnAll(model, rows) {
  for (const { x, y } of rows) model.learn(x, y);
  return model;
}

/** The share of rows that a classifier gets wrong just before it learns each. */
export function onlineError(model, rows) {
  let mistakes = 0;
  for (const { x, y } of rows) {
    if (model.predict(x) !== y) mistakes++;
    model.learn(x, y);
  }
  return mistakes / rows.length;
}
