import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seal } from "../../src/memory/checksum.js";
import { emptyScratch, reserve } from "../../src/memory/scratch.js";
import { Random } from "../../src/structures/random.js";
import { classifier, load, regressor, sparse } from "../../targets/entries/net.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import * as plain from "./plain.js";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function make(task, options, classes = 3) {
  if (task === "regression") return regressor(options);
  return classifier({
    ...options,
    ...(task === "classes" && { classes: [...Array(classes).keys()] }),
  });
}

function draw(random, task) {
  const row = [random.normal(), 50 + 9 * random.normal(), random.normal() ** 3, random.uniform()];
  const y = row[0] * (row[3] - 0.5) + (row[1] - 50) / 30 + 0.1 * random.normal();
  return { row, y: { binary: +(y > 0), classes: +(y > -0.2) + +(y > 0.2), regression: y }[task] };
}

/** Hands a row to the learner itself, so that a regressor's target is in the learner's units. */
function learnDirectly(model, row, target) {
  const ids = Uint32Array.from(row.keys());
  const example = { ids, values: Float32Array.from(row), start: 0, end: row.length };
  const scores = new Float64Array(model.outputs);
  model.learner.learn(example, target, 1, scores, emptyScratch());
  return scores;
}

describe.each(["binary", "classes", "regression"])("%s, beside the plain version:", (task) => {
  const random = new Random(1);
  const model = make(task, { budget: 2048 });
  for (let i = 0; i < 600; i++) {
    const { row, y } = draw(random, task);
    model.learn(row, y);
  }
  /** What the same model does with each of some examples. */
  const steps = Array.from({ length: 60 }, () => {
    const { row } = draw(random, task);
    const target =
      task === "regression" ? random.normal() : random.below(model.outputs + +(task === "binary"));
    const copy = load(model.save());
    const before = plain.unpack(copy);
    const scores = learnDirectly(copy, row, target);
    return {
      inputs: plain.inputsOf(before, row),
      target,
      scores,
      before,
      after: plain.unpack(copy),
    };
  });

  test("the scores are the same but for rounding", () => {
    const gaps = steps.flatMap(({ before, inputs, scores }) =>
      plain.scoresOf(before, inputs, task).map((score, k) => Math.abs(score - scores[k])),
    );
    expect(median(gaps)).toBeLessThan(0.01);
    expect(Math.max(...gaps)).toBeLessThan(0.1);
  });

  const intoUnits = (net) => [net.biases, ...net.columns.map(({ weights }) => weights)];
  const placesOf = (rows, from, to) =>
    rows.flatMap((row) => [...row.keys()].slice(from, to).map((i) => [row, i]));
  test.each([
    ["hidden units", (net) => placesOf(intoUnits(net), 0, -net.outputs.length)],
    ["linear units", (net) => placesOf(intoUnits(net), -net.outputs.length)],
    ["outputs", (net) => placesOf(net.outputs)],
  ])("the weights into the %s go down the loss's gradient", (_, places) => {
    const cosines = steps.slice(0, 12).map(({ before, after, inputs, target }) => {
      const [gate] = before.gates;
      const layer = plain.layerOf(before, inputs);
      const rest = plain.scoresOf(before, inputs, task).map((score, k) => score - gate * layer[k]);
      const scores = () => plain.layerOf(before, inputs).map((own, k) => gate * own + rest[k]);
      const gain = () => -plain.lossOf(scores(), target, task);
      const moved = places(after);
      const changes = places(before).map(([row, i], at) => moved[at][0][i] - row[i]);
      return plain.cosineOf(
        changes,
        places(before).map(([row, i]) => plain.slopeOf(row, i, gain)),
      );
    });
    expect(median(cosines.filter(Number.isFinite))).toBeGreaterThan(0.99);
  });

  test("the relevances go up the gradient of the right class's say", () => {
    const cosines = steps.map(({ before, after, inputs, target }) => {
      const gain = () => {
        const votes = plain.votesOf(before, inputs, task);
        if (task === "regression") return -plain.lossOf(votes, target, task);
        return task === "binary" ? (2 * target - 1) * votes[0] : votes[target];
      };
      const centred = (values) => values.map((value) => value - values[0]);
      const slopes = before.columns.map(
        (each) => each.relevance * plain.slopeOf(each, "relevance", gain),
      );
      const changes = before.columns.map((each, j) =>
        Math.log(after.columns[j].relevance / each.relevance),
      );
      return plain.cosineOf(centred(changes), centred(slopes));
    });
    expect(median(cosines.filter(Number.isFinite))).toBeGreaterThan(0.95);
  });

  test.runIf(task !== "regression")("right neighbours come nearer and wrong ones leave", () => {
    let checked = 0;
    for (const { before, after, inputs, target } of steps) {
      const neighbours = plain.neighboursOf(before, inputs);
      const say = neighbours.reduce((sum, { label, share }) => sum + (label === target) * share, 0);
      for (const { at, label, share, inputs: own } of neighbours) {
        if (`${after.prototypes[at].inputs}` === `${inputs}`) continue;
        const merit = (share * ((label === target) - say) * 1.1) / (say + 0.1);
        for (const [j, value] of own.entries()) {
          const move = merit * (merit > 0 ? 0.55 : 0.25) * (inputs[j] - value);
          expect(Math.abs(after.prototypes[at].inputs[j] - value - move)).toBeLessThan(1.6);
          checked += Math.abs(move) > 2;
        }
      }
    }
    expect(checked).toBeGreaterThan(10);
  });
});

test("learns on an offset in the same way when the scratch has to grow for new columns", () => {
  const ids = Uint32Array.from(Array(30).keys());
  const example = {
    ids,
    values: Float32Array.from(ids),
    start: 0,
    end: 30,
    quantities: { ids, end: 30 },
  };
  const [grown, roomy] = [0, 9999].map((cells) => {
    const [model, scratch] = [classifier(), emptyScratch()];
    reserve(scratch, cells);
    model.learner.learn(example, 1, 1, Float64Array.of(-3), scratch);
    return model.save();
  });
  expectSameBytes(grown, roomy);
});

test("a new column leaves the kept units and prototypes as they were", () => {
  const random = new Random(2);
  const model = make("classes", { budget: 1024 });
  for (let i = 0; i < 300; i++) {
    const { row, y } = draw(random, "classes");
    model.learn([...row.slice(0, 2), null, ...row.slice(2)], y);
  }
  const shapes = [];
  for (let i = 0; i < 8; i++) {
    shapes.push(plain.unpack(model));
    const { row, y } = draw(random, "classes");
    model.learn([...row.slice(0, 2), i, ...row.slice(2)], y, 1e-6);
  }
  const [before, after] = [shapes[0], plain.unpack(model)];
  expect(after.columns.map(({ id }) => id)).toEqual([0, 1, 2, 3, 4]);
  expect(after.prototypes.length).toBeLessThan(before.prototypes.length);
  expect(after.prototypes.map(({ inputs }) => inputs.toSpliced(2, 1))).toEqual(
    before.prototypes.slice(0, after.prototypes.length).map(({ inputs }) => inputs),
  );
  expect(after.outputs).toEqual(before.outputs);
  expect(after.columns[3].weights).toEqual(before.columns[2].weights);
});

/** Columns with gaps that come and go, categories, words, sparse rows and uneven weights. */
function teach(models, { seed, task, classes, width, words, count }) {
  const random = new Random(seed);
  for (let i = 0; i < count; i++) {
    const values = Array.from(
      { length: width },
      (_, j) => j * j + random.normal() ** (1 + (j % 3)),
    );
    const first = i < count / 10 ? 0 : width >> 1;
    const fields = values.map((value, j) => [`c${first + j}`, random.below(9) ? value : null]);
    const tokens = Array.from({ length: words }, () => `w${random.below(1 + random.below(300))}`);
    const input = random.below(20)
      ? { ...Object.fromEntries(fields), tokens }
      : sparse([...values.keys()], values);
    const y = (values[0] ?? 0) + 0.3 * random.normal();
    const label = { binary: y > 0, classes: Math.floor(9 * Math.abs(y)) % classes, regression: y }[
      task
    ];
    const weight = random.below(8) ? 1 : 10 ** (random.below(5) - 2);
    for (const model of models) model.learn(input, label, weight);
  }
}

function expectEnginesAgree(given) {
  const { task, budget, classes, seed } = given;
  const models = ["wasm", "js"].map((engine) => make(task, { budget, seed, engine }, classes));
  teach(models, given);
  expect(models[0].engine).toBe("wasm");
  expectSameBytes(models[0].save(), models[1].save());
  return load(models[0].save());
}

test("the kernel gives the same bytes for any shape", () => {
  const cases = fc.record({
    seed: fc.nat(),
    task: fc.constantFrom("binary", "classes", "regression"),
    classes: fc.integer({ min: 3, max: 40 }),
    budget: fc.integer({ min: 1000, max: 12000 }),
    width: fc.integer({ min: 0, max: 70 }),
    words: fc.constantFrom(0, 2, 20),
    count: fc.constant(200),
  });
  fc.assert(
    fc.property(cases, (given) => void expectEnginesAgree(given)),
    { seed: 1, numRuns: 25 },
  );
});

test("and while columns go stale and weights decay, and at the most columns", () => {
  expectEnginesAgree({ seed: 1, task: "binary", budget: 600, width: 6, words: 1, count: 6000 });
  const wide = {
    seed: 1,
    task: "classes",
    classes: 40,
    budget: 400000,
    width: 1100,
    words: 0,
    count: 5,
  };
  expect(expectEnginesAgree(wide).store.parts.shape[0]).toBe(1024);
});

test("a snapshot with any one number of its shape or state out of range is refused", () => {
  const model = make("classes", { budget: 1024 });
  teach([model], { seed: 1, task: "classes", classes: 3, width: 4, words: 2, count: 200 });
  const forgeries = [
    ...[...model.store.parts.shape.keys()].flatMap((at) => [
      ["shape", at, -1],
      ["shape", at, 500],
    ]),
    ...[0, 1, 3, 6, 7, 8, 9, 10].flatMap((at) => [
      ["state", at, -1],
      ["state", at, 1e31],
    ]),
    ["shape", 1, 3],
    ["shape", 5, 0],
    ["shape", 6, model.store.parts.shape[6] + 1],
    ["arena", 0, 3 << 4],
  ];
  for (const [part, at, value] of forgeries) {
    const { store } = load(model.save());
    store.parts[part][at] = value;
    expect(refusal(() => load(seal(store.bytes))).code).toBe("SNAPSHOT_INCONSISTENT");
  }
});
