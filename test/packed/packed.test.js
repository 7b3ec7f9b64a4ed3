import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { recalibrationSlope, withFlippedLabels } from "../../bench/lib/calibration.js";
import { readPeerResults, readPeers, readStream, STREAMS } from "../../bench/lib/data.js";
import { readSuiteTable, suiteError } from "../../bench/lib/table-suite.js";
import { Random } from "../../src/structures/random.js";
import { classifier, load, regressor, sparse } from "../../targets/entries/index.js";
import { expectSameBytes, refusal, testWithData } from "../support/checks.js";
import { learnAll, onlineError, stream, toBatch } from "../support/streams.js";
import { PlainPacked } from "./reference.js";

const rows = (count, seed, make) => {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => make(random, i));
};

test.each([512, 2048])("follows the plain version step by step in %i bytes", (budget) => {
  const model = classifier({ budget, seed: 3 });
  const { tableKeys, tail } = model.memory().parts;
  const plain = new PlainPacked(3, tableKeys / 16, tail);
  for (const { ids, y } of stream(3000, { nonZeros: 60 })) {
    expect(model.probability(sparse(ids))).toBeCloseTo(plain.probability(ids), 9);
    model.learn(sparse(ids), y);
    plain.learn(ids, y);
  }
  const entries = plain.buckets.flat().filter(({ steps }) => steps !== 0);
  expect(new Map(model.top(1000).map(({ id, weight }) => [id, weight]))).toEqual(
    new Map(entries.map(({ id, steps }) => [id, steps / 64])),
  );
});

test("the kernel gives the JS path's bytes on tables whose columns come and go", () => {
  const shape = fc.record({
    seed: fc.nat(),
    budget: fc.integer({ min: 400, max: 6000 }),
    columns: fc.integer({ min: 1, max: 60 }),
    halfLife: fc.constantFrom(0, 4, 90),
    form: fc.constantFrom("sparse", "table", "bag"),
    task: fc.constantFrom("binary", "classes", "regression"),
  });
  const agree = ({ seed, budget, columns, halfLife, task, form }) => {
    const table = rows(400, seed, (random, i) => {
      const present = (column) =>
        random.uniform() < [1, 0.95, 0.7, 0.1, i < 200 ? 1 : 0][column % 5];
      const picked = Array.from({ length: columns }, (_, column) => column).filter(present);
      const values = picked.map((column) =>
        column % 7 === 3
          ? 1
          : column % 7 === 5
            ? 3
            : random.below(column % 3 ? 50 : 2) === 0
              ? 0
              : (random.normal() + (column % 4) ** 3) * 10 ** ((column % 9) - 3),
      );
      return {
        ids: picked.map((column) => column * 70000000 + (form === "bag" && i % 90 > 60 ? i : 0)),
        values,
        y: random.below(task === "binary" ? 2 : 4),
      };
    });
    const make = task === "regression" ? regressor : classifier;
    const [wasm, js] = ["wasm", "js"].map((engine) => {
      const model = make({
        seed,
        budget,
        halfLife,
        engine,
        ...(task === "classes" && { classesMax: 4 }),
      });
      const batch = toBatch(table);
      const quantities =
        form === "sparse" ? undefined : Uint32Array.from(new Set(batch.ids)).sort();
      model.learnBatch({
        ...batch,
        quantities,
        weights: table.map((_, i) => 1 + (i % (1 + (seed % 9)))),
      });
      return model.save();
    });
    expectSameBytes(wasm, js);
    expect(load(wasm).examples).toBe(400);
  };
  fc.assert(fc.property(shape, agree), { seed: 1, numRuns: 45 });
});

describe.each([
  [
    "a table of 90 columns",
    {},
    (random) => {
      const values = Array.from({ length: 90 }, (_, column) => 50 + (1 + column) * random.normal());
      return { ids: [...values.keys()], values, y: +(values[0] + values[1] / 2 > 75) };
    },
  ],
  [
    "41 classes",
    { classesMax: 41 },
    (random) => {
      const y = random.below(41);
      return { ids: [y, 100 + random.below(50)], values: [1, 1], y };
    },
  ],
])("where work is sampled, on %s", (_title, options, make) => {
  const examples = rows(9000, 1, make);
  const learned = (engine) => {
    const model = classifier({ ...options, budget: "16KiB", engine });
    model.learnBatch(toBatch(examples.slice(0, 8000)));
    return model;
  };

  test("the kernel gives the JS path's bytes", () => {
    expectSameBytes(learned("wasm").save(), learned("js").save());
  });

  test("it still learns", () => {
    expect(learned("wasm").learnBatch(toBatch(examples.slice(8000)))).toBeLessThan(60);
  });
});

test("of many classes, one that is seldom right keeps a true probability", () => {
  const model = classifier({ classes: Array.from({ length: 30 }, (_, label) => label) });
  const random = new Random(1);
  let sum = 0;
  for (let i = 0; i < 20000; i++) {
    if (i >= 10000) sum += model.probability(["a"], 29);
    model.learn(["a"], random.below(2) ? 0 : random.below(30));
  }
  expect(sum / 10000).toBeCloseTo(1 / 60, 2);
});

test("reports any 32-bit id as it was given", () => {
  const reports = (id, seed) => {
    const model = classifier({ seed });
    model.learn(sparse([id]), true);
    expect(model.top().map((top) => top.id)).toEqual([id]);
  };
  fc.assert(fc.property(fc.nat(2 ** 32 - 1), fc.nat(), reports), {
    seed: 1,
    examples: [
      [0, 1],
      [2 ** 32 - 1, 1],
    ],
  });
});

test("learns both of two ids that share their low bits and have opposite labels", () => {
  for (const distance of [2 ** 10, 2 ** 18, 2 ** 31]) {
    const model = classifier({ budget: 512 });
    for (let i = 0; i < 40; i++) model.learn(sparse([5 + (i % 2) * distance]), i % 2);
    expect([model.predict(sparse([5])), model.predict(sparse([5 + distance]))]).toEqual([
      false,
      true,
    ]);
  }
});

test.each([1, -1])("a weight pushed past its range of %i x 32 saturates", (sign) => {
  const model = classifier();
  model.learn(sparse([1]), sign > 0);
  const cells = model.store.parts.tableWeights;
  cells[cells.findIndex((cell) => cell !== 0)] = (sign * 2040) << 4;
  model.store.parts.intercepts[0] = -sign * 100;
  model.learn(sparse([1]), sign > 0);
  expect(model.top()).toEqual([{ id: 1, weight: (sign * 2047) / 64 }]);
});

test("the kernel gives the JS path's bytes when the table and the tail saturate", () => {
  const batch = toBatch(stream(300));
  const [wasm, js] = ["wasm", "js"].map((engine) => {
    const model = classifier({ rate: 100, budget: 512, engine });
    const { tableKeys, tableWeights, tail } = model.store.parts;
    model.learnBatch(batch);
    // Learning seldom gets this far by itself.
    tableWeights.set(tableKeys.map((key, i) => tableWeights[i] && (key & 2 ? 2040 : -1360) << 4));
    tail.set(
      tail.slice(-128).map((cell) => (cell > 0 ? 126 : -126)),
      tail.length - 128,
    );
    model.learnBatch(toBatch(stream(15, { seed: 2 })));
    expect(model.engine).toBe(engine);
    expect(Math.abs(model.top(1)[0].weight)).toBe(2047 / 64);
    expect(model.store.parts.tail.subarray(-100).map(Math.abs)).toContain(127);
    return model.save();
  });
  expectSameBytes(wasm, js);
});

test("a snapshot with one key twice in a bucket is refused", () => {
  const model = learnAll(classifier({ budget: 512 }), stream(200));
  const { tableKeys } = model.store.parts;
  expect(load(model.save()).examples).toBe(200);
  tableKeys[1] = tableKeys[0];
  expect(refusal(() => load(model.save())).code).toBe("SNAPSHOT_INCONSISTENT");
});

test.each(["js", "wasm"])(
  "on %s, a snapshot with a huge intercept learns on, and saves one that loads",
  (engine) => {
    const examples = stream(100);
    const model = learnAll(
      classifier({ budget: 512, classes: [0, 1, 2] }),
      examples.map(({ x }, i) => ({ x, y: i % 3 })),
    );
    model.store.parts.intercepts[0] = 1e38;
    const forged = load(model.save(), { engine });
    forged.learnBatch(toBatch(examples.map((row) => ({ ...row, y: 1 }))));
    expect(load(forged.save()).examples).toBe(200);
  },
);

describe("numeric columns", () => {
  const lateError = (examples) =>
    onlineError(learnAll(classifier(), examples.slice(0, 1500)), examples.slice(1500));
  const cases = {
    "a timestamp does not drown a small column": (random, i) => {
      const x = random.uniform();
      return { x: { time: 1.7e9 + 60 * i, x }, y: x > 0.5 };
    },
    "a narrow range far from zero": (random) => {
      const pressure = 1013 + 5 * random.normal();
      return { x: { pressure, city: `c${random.below(9)}` }, y: pressure > 1016 };
    },
    "tiny values beside categories": (random) => {
      const leak = 1e-9 * random.normal();
      return { x: { leak, pump: `p${random.below(9)}` }, y: leak > 0 };
    },
    "missing values and a wild one": (random, i) => {
      const [a, b] = [1000 + random.normal(), random.normal()];
      return {
        x: { a: i % 10 === 3 ? null : a, b: i === 40 ? 5e19 : b },
        y: (i % 10 === 3 ? 0 : a - 1000) + b > 0,
      };
    },
    "a column that appears late": (random, i) => {
      const size = 1e6 * random.uniform();
      return i < 500
        ? { x: { kind: "old" }, y: i % 2 === 0 }
        : { x: { kind: "new", size }, y: size > 7e5 };
    },
    "sparse ids as well as fields": (random) => {
      const x = random.uniform();
      return { x: sparse([1, 2], [1e9 * random.uniform(), x]), y: x > 0.3 };
    },
  };
  test.each(Object.keys(cases))("%s", (name) => {
    expect(lateError(rows(2500, 1, cases[name]))).toBeLessThan(0.06);
  });

  test("a zero far from a column's values is a gap", () => {
    const readings = rows(2500, 1, (random) => {
      const pressure = 1013 + 5 * random.normal();
      const isGap = random.uniform() < 0.3;
      return { x: { pressure: isGap ? 0 : pressure }, y: !isGap && pressure > 1013 };
    });
    expect(lateError(readings)).toBeLessThan(0.03);
  });

  test("a gap may be null in a vector, and its weight has a name", () => {
    const [vectors, records] = [(x) => x, (x) => ({ level: x[1] })].map((form) =>
      learnAll(
        classifier({ names: true }),
        rows(500, 1, (random, i) => ({
          x: form([null, i % 2 ? null : random.normal()]),
          y: i % 2,
        })),
      ),
    );
    expect([vectors.predict([0, null]), vectors.predict([null, 0])]).toEqual([true, false]);
    expect(records.top(1)).toMatchObject([{ name: "level (present)" }]);
    expect(records.explain({ level: 0 })[0].contribution).toBeLessThan(-1);
  });

  test("a record of word weights is learned about as well as the same sparse example is", () => {
    const weighted = stream(3000, { nonZeros: 60 }).map(({ ids, y }) => ({
      ids,
      y,
      values: ids.map((id, i) => 0.05 + ((id + i) % 7) / 50),
    }));
    const [asRecords, asSparse] = [
      ({ ids, values }) => Object.fromEntries(ids.map((id, i) => [id, values[i]])),
      ({ ids, values }) => sparse(ids, values),
    ].map((form) =>
      onlineError(
        classifier(),
        weighted.map((row) => ({ x: form(row), y: row.y })),
      ),
    );
    expect(asRecords).toBeLessThan(asSparse + 0.03);
  });

  test("a batch with quantities is learned as its records are", () => {
    const vectors = rows(300, 1, (random) => ({
      x: [random.below(3), random.below(4) ? random.normal() : null, 1],
      y: random.below(2),
    }));
    const listed = vectors.map(({ x, y }) => ({
      ids: [0, 1, 2].filter((id) => x[id] !== null),
      values: x.filter((value) => value !== null),
      y,
    }));
    for (const method of ["packed", "awm"]) {
      const model = classifier({ method });
      model.learnBatch({ ...toBatch(listed), quantities: [0, 1, 2] });
      expectSameBytes(model.save(), learnAll(classifier({ method }), vectors).save());
    }
    expect(
      refusal(() => classifier().learnBatch({ ...toBatch(listed), quantities: [1, 0] })).code,
    ).toBe("INVALID_EXAMPLE");
  });

  test("a zero is a value of its column", () => {
    const line = rows(3000, 1, (random) => {
      const x = random.below(50);
      return { x: { x }, y: 3 * x + 7 };
    });
    const model = learnAll(regressor(), line);
    for (const x of [0, 1, 25, 49])
      expect(Math.abs(model.predict({ x }) - (3 * x + 7))).toBeLessThan(3);
  });
});

describe("regression", () => {
  const relativeError = (model, examples, spread) =>
    Math.sqrt(
      examples.reduce((sum, { x, y }) => sum + (model.predict(x) - y) ** 2, 0) / examples.length,
    ) / spread;
  const line = (scale, level) =>
    rows(3000, 2, (random) => {
      const x = { a: random.normal(), b: random.normal() };
      return { x, y: level + scale * (x.a - x.b) };
    });

  test.each([
    [1e-9, 0],
    [1, 1e7],
    [1e12, -5e12],
  ])("copes with targets of spread %d around %d", (scale, level) => {
    const examples = line(scale, level);
    expect(
      relativeError(learnAll(regressor(), examples), examples.slice(0, 200), scale),
    ).toBeLessThan(0.08);
  });

  test("Huber loss minds outliers less than squared loss", () => {
    const examples = line(1, 0);
    const spoilt = examples.map(({ x, y }, i) => ({ x, y: i % 40 === 39 ? y + 25 : y }));
    const [huber, squared] = ["huber", "squared"].map((loss) =>
      relativeError(learnAll(regressor({ loss }), spoilt), examples, 1),
    );
    expect(huber).toBeLessThan(0.7 * squared);
  });

  test("a loss of the other task is refused", () => {
    expect(refusal(() => regressor({ loss: "logistic" })).code).toBe("INVALID_OPTION");
    expect(refusal(() => classifier({ loss: "huber" })).code).toBe("INVALID_OPTION");
  });
});

describe("long streams", () => {
  test("new features get into a table that is full of stale heavy ones", () => {
    const model = classifier({ budget: 1024 });
    const phase = (firstId, count) =>
      toBatch(
        rows(count, firstId, (random) => {
          const id = firstId + random.below(firstId === 0 ? 400 : 8);
          return { ids: [id], values: [1], y: id % 2 === 0 };
        }),
      );
    model.learnBatch(phase(0, 100000));
    model.store.examples[0] = 2 ** 40;
    model.learnBatch(phase(1000, 5000));
    expect(model.learnBatch(phase(1000, 500))).toBe(0);
    expect(model.top(1000).filter(({ id }) => id >= 1000).length).toBeGreaterThanOrEqual(4);
    expect(load(model.save()).examples).toBe(2 ** 40 + 5500);
  });

  test("an idle weight halves in a half-life", () => {
    const model = classifier({ halfLife: 1000 });
    for (let i = 0; i < 50; i++) model.learn(sparse([i % 2]), i % 2);
    const weightOfOne = () => model.top(10).find(({ id }) => id === 1).weight;
    const before = weightOfOne();
    for (let i = 0; i < 1000; i++) model.learn(sparse([2 + (i % 2)]), i % 2);
    expect(weightOfOne() / before).toBeCloseTo(0.5, 1);
  });

  test("follows labels that flip, and sooner with forgetting", () => {
    const examples = stream(9000).map(({ x, y }, i) => ({ x, y: y === i < 8000 }));
    const [forgetful, plain] = [300, 0].map((halfLife) =>
      onlineError(
        learnAll(classifier({ halfLife }), examples.slice(0, 8100)),
        examples.slice(8100, 8500),
      ),
    );
    expect(plain).toBeLessThan(0.4);
    expect(forgetful).toBeLessThan(0.8 * plain);
  });
});

testWithData("errs far less than the authors' tuned AWM-Sketch", () => {
  const peer = readPeerResults();
  const streams = STREAMS.map(readStream);
  for (const [budget, limit] of Object.entries({ "2KiB": 0.6, "8KiB": 0.67, "32KiB": 0.74 })) {
    const ratios = streams.map(
      (batch, i) =>
        classifier({ budget }).learnBatch(batch) /
        batch.labels.length /
        peer[STREAMS[i]][budget].awmTuned,
    );
    expect(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toBeLessThanOrEqual(limit);
  }
});

testWithData("errs far less than Vowpal Wabbit's best setting, with true probabilities", () => {
  const { vowpalWabbit } = readPeers();
  const streams = STREAMS.map(readStream);
  for (const [budget, limit] of Object.entries({ "2KiB": 0.6, "8KiB": 0.66, "32KiB": 0.75 })) {
    const ratios = streams.map(
      (batch, i) =>
        classifier({ budget }).learnBatch(batch) /
        batch.labels.length /
        vowpalWabbit[STREAMS[i]][budget].error,
    );
    expect(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toBeLessThanOrEqual(limit);
  }
  for (const batch of streams.flatMap((each) => [each, withFlippedLabels(each, 0.2)])) {
    const scores = new Float64Array(batch.labels.length);
    classifier().learnBatch(batch, scores);
    expect(Math.abs(recalibrationSlope(scores, batch.labels) - 1.05)).toBeLessThan(0.3);
  }
});

testWithData("needs no tuning on the suite of tables", () => {
  const { packedOnTables } = readPeers();
  const limits = { elec2: 0.125, phishing: 0.115 };
  for (const [name, released] of Object.entries(packedOnTables)) {
    expect(suiteError(name, readSuiteTable(name)), name).toBeLessThan(
      limits[name] ?? 1.03 * released,
    );
  }
});
