import { mix, reduce, rowHash, salt, signOf } from "../../src/structures/hash.js";
import { Random } from "../../src/structures/random.js";

// The methods as the paper writes them: doubles, maps, searches, and decay of every weight at
// every step. They share only hash functions and random draws with the product, for seed 1.

const sum = (values) => values.reduce((a, b) => a + b, 0);
const columnOf = (id, row, width) => reduce(rowHash(id, salt(1, 0), row), width);

function leastBy(map, rank) {
  return [...map.keys()].reduce((a, b) => (rank(b) < rank(a) ? b : a));
}

function decay(map, factor) {
  for (const [id, weight] of map) map.set(id, weight * factor);
}

export class PlainSketch {
  constructor(width, depth) {
    this.rows = Array.from({ length: depth }, () => new Array(width).fill(0));
  }

  places(id) {
    return this.rows.map((cells, row) => ({
      cells,
      column: columnOf(id, row, cells.length),
      sign: signOf(rowHash(id, salt(1, 0), row)),
    }));
  }

  add(id, change) {
    for (const { cells, column, sign } of this.places(id)) cells[column] += sign * change;
  }

  estimates(id) {
    return this.places(id).map(({ cells, column, sign }) => sign * cells[column]);
  }

  mean(id) {
    return sum(this.estimates(id)) / this.rows.length;
  }

  median(id) {
    const sorted = this.estimates(id).sort((a, b) => a - b);
    return (
      (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2
    );
  }

  decay(factor) {
    this.rows = this.rows.map((cells) => cells.map((cell) => cell * factor));
  }
}

function kept(held, rest) {
  return {
    held,
    read: (id) => held.get(id) ?? 0,
    decay: (factor) => decay(held, factor),
    ...rest,
  };
}

function truncation({ features = Number.POSITIVE_INFINITY }) {
  const held = new Map();
  return kept(held, {
    add(id, change) {
      held.set(id, (held.get(id) ?? 0) + change);
      if (held.size > features) held.delete(leastBy(held, (each) => Math.abs(held.get(each))));
    },
  });
}

function probabilisticTruncation({ features }) {
  const [held, draws, random] = [new Map(), new Map(), new Random(1)];
  // The log of the paper's reservoir weight, r^(1 / |w|).
  const rank = (id) => Math.log(draws.get(id)) / Math.abs(held.get(id));
  return kept(held, {
    add(id, change) {
      if (!held.has(id)) draws.set(id, random.uniform());
      held.set(id, (held.get(id) ?? 0) + change);
      if (held.size > features) held.delete(leastBy(held, rank));
    },
  });
}

function wm({ width, depth = 1 }) {
  const sketch = new PlainSketch(width, depth);
  return {
    read: (id) => sketch.mean(id),
    query: (id) => sketch.median(id),
    add: (id, change) => sketch.add(id, change),
    decay: (factor) => sketch.decay(factor),
  };
}

function awm({ features, width, depth = 1 }) {
  const [held, sketch] = [new Map(), new PlainSketch(width, depth)];
  const read = (id) => held.get(id) ?? sketch.median(id);
  return {
    held,
    read,
    add(id, change) {
      const weight = read(id) + change;
      if (!held.has(id) && held.size === features) {
        const lightest = leastBy(held, (each) => Math.abs(held.get(each)));
        if (Math.abs(weight) <= Math.abs(held.get(lightest))) return sketch.add(id, change);
        sketch.add(lightest, held.get(lightest) - sketch.median(lightest));
        held.delete(lightest);
      }
      held.set(id, weight);
    },
    decay(factor) {
      decay(held, factor);
      sketch.decay(factor);
    },
  };
}

const WEIGHTS = {
  unbounded: truncation,
  truncation,
  "probabilistic-truncation": probabilisticTruncation,
  hashing: wm,
  wm,
  awm,
};

function residualsOf(scores, y, loss) {
  const wanted = scores.length === 1 ? [y] : scores.map((_, k) => k === y);
  const total = scores.length === 1 ? 1 + Math.exp(scores[0]) : sum(scores.map(Math.exp));
  return scores.map((score, k) => {
    if (loss === "logistic") return Number(wanted[k]) - Math.exp(score) / total;
    const sign = wanted[k] ? 1 : -1;
    return sign * Math.min(1, Math.max(0, 1 - sign * score));
  });
}

/** Returns each class's weights, and every score before its example was learned. */
export function plainDescent(rows, options) {
  const { method, classes, rate = 0.1, l2 = 1e-6, loss = "logistic" } = options;
  const models = (classes ?? [true]).map(() => ({ bias: 0, ...WEIGHTS[method](options) }));
  const scores = rows.flatMap(({ ids, values, y, weight = 1 }, t) => {
    const own = models.map(
      ({ bias, read }) => bias + sum(ids.map((id, i) => read(id) * values[i])),
    );
    const eta = rate / (1 + rate * l2 * t);
    for (const [k, residual] of residualsOf(own, y, loss).entries()) {
      const step = eta * weight * residual;
      models[k].decay(1 - eta * l2);
      models[k].bias += step;
      if (step !== 0) for (const [i, id] of ids.entries()) models[k].add(id, step * values[i]);
    }
    return own;
  });
  return { models, scores };
}

/** Strong hashing with exact weights and sums of squares in each cell. Returns its scores. */
export function plainAdaGrad(rows, width) {
  const cells = new Map();
  const cellAt = (key) =>
    cells.get(key) ?? cells.set(key, { weight: 0, squares: 1 / 128 }).get(key);
  const move = (cell, gradient, rate) => {
    cell.squares += gradient ** 2;
    cell.weight += (rate * gradient) / Math.sqrt(cell.squares);
  };
  return rows.map(({ ids, y }) => {
    const terms = ids.map((id) => ({
      cell: cellAt(columnOf(id, 0, width)),
      value: signOf(mix(id ^ salt(1, 0))) / Math.sqrt(ids.length),
    }));
    const score = cellAt("bias").weight + sum(terms.map(({ cell, value }) => cell.weight * value));
    const [residual] = residualsOf([score], y, "logistic");
    move(cellAt("bias"), residual, 0.2);
    for (const { cell, value } of terms) move(cell, residual * value, 1);
    return score;
  });
}
