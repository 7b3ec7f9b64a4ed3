// net as its manual describes it, in floats and on plain lists, for one example at a time.

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
const list = (length, make) => Array.from({ length }, (_, i) => make(i));

/** A model's numbers, read from its arena by the map at the top of its layout. */
export function unpack(model) {
  const { arena, shape, state, traces } = model.store.parts;
  const [count, hidden, room, filled] = shape;
  const outputs = model.outputs;
  const units = hidden + outputs;
  const view = new DataView(arena.buffer, arena.byteOffset, arena.byteLength);
  const weights = (at, length) => list(length, (i) => arena[at + i] / 4096);
  const biasesAt = room + outputs * hidden;
  const even = (cells) => cells + (cells % 2);
  const blocks = list(count, (j) => even(biasesAt + units) + j * even(12 + units + room / 2));
  return {
    gates: [...state.subarray(0, 3)],
    floor: state[9] / 4096,
    traces: [...traces].map((trace) => trace / 65536),
    biases: weights(biasesAt, units),
    outputs: list(outputs, (k) => weights(room + k * hidden, hidden)),
    columns: blocks.map((at) => ({
      id: view.getUint32(2 * at, true),
      centre: view.getFloat32(2 * at + 4, true),
      unit: view.getFloat32(2 * at + 8, true),
      relevance: arena[at + 10] / 32768,
      weights: weights(at + 12, units),
    })),
    prototypes: list(filled, (i) => ({
      label: (arena[i] >> 4) / (model.classes ? 1 : 64),
      inputs: blocks.map((at) => view.getInt8(2 * (at + 12 + units) + i)),
    })),
  };
}

/** 40 steps to the unit, and 40 more for each doubling, joined by straight lines. */
export function inputsOf({ columns }, row) {
  return columns.map(({ id, centre, unit }) => {
    const distance = Math.abs(Math.fround(row[id]) - centre) / unit;
    const doublings = Math.floor(Math.log2(1 + distance));
    const squashed = doublings + (1 + distance) / 2 ** doublings - 1;
    return Math.sign(row[id] - centre) * Math.min(127, Math.round(40 * squashed));
  });
}

export function layerOf({ biases, columns, outputs }, inputs) {
  const sums = biases.map(
    (bias, i) => bias + sum(columns.map(({ weights }, j) => (weights[i] * inputs[j]) / 16)),
  );
  const activations = sums.slice(0, -outputs.length).map((each) => Math.max(each, each / 8));
  return outputs.map((weights, k) => dot(weights, activations) + sums[activations.length + k]);
}

/** The eight nearest prototypes, with their shares of the vote. */
export function neighboursOf({ prototypes, columns, floor }, inputs) {
  const relevances = columns.map(({ relevance }) => relevance);
  const differences = (own) => own.map((value, j) => Math.abs(value - inputs[j]));
  const nearest = prototypes
    .map((each, at) => ({
      ...each,
      at,
      distance: floor + dot(relevances, differences(each.inputs)),
    }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 8);
  const total = sum(nearest.map(({ distance }) => distance ** -4));
  return nearest.map((each) => ({ ...each, share: each.distance ** -4 / total }));
}

export function votesOf(net, inputs, task) {
  const say = {
    binary: (label) => (label ? 4 : -4),
    classes: (label, k) => (label === k ? 4 : 0),
    regression: (label) => label,
  }[task];
  const neighbours = neighboursOf(net, inputs);
  return net.outputs.map((_, k) =>
    sum(neighbours.map(({ label, share }) => share * say(label, k))),
  );
}

export function scoresOf(net, inputs, task) {
  const votes = votesOf(net, inputs, task);
  return layerOf(net, inputs).map((layer, k) => dot(net.gates, [layer, votes[k], net.traces[k]]));
}

export function lossOf(scores, target, task) {
  if (task === "regression") return (target - scores[0]) ** 2 / 2;
  const all = task === "binary" ? [0, scores[0]] : scores;
  return Math.log(sum(all.map(Math.exp))) - all[target];
}

/** How fast `measure()` grows with one number of a net, by central differences. */
export function slopeOf(owner, key, measure) {
  const value = owner[key];
  const [above, below] = [1e-6, -1e-6].map((change) => {
    owner[key] = value + change;
    return measure();
  });
  owner[key] = value;
  return (above - below) / 2e-6;
}

export function cosineOf(a, b) {
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}
