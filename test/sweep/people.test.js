import { describe, expect, test } from "vitest";
import { compare } from "../../src/analysis/sweep/people/comparison.js";
import { sweepPeople } from "../../src/analysis/sweep/people/index.js";
import { Roster } from "../../src/analysis/sweep/people/roster.js";
import { verdict } from "../../src/analysis/sweep/report/people/wording.js";
import { Random } from "../../src/structures/random.js";
import * as library from "../../targets/entries/index.js";

const random = new Random(1);
const shuffled = (list) =>
  list
    .map((item) => [random.uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

/** Interleaved rows of people who each have a taste of their own, in the order of arrival. */
function rowsOf(counts, labelOf) {
  const rows = counts.flatMap((count, who) =>
    Array.from({ length: count }, (_, turn) => {
      const id = random.below(8);
      return {
        person: `p${who}`,
        position: turn * counts.length + who,
        id,
        label: labelOf(id, who),
      };
    }),
  );
  return shuffled(rows);
}

async function* batchesOf(rows) {
  for (let start = 0; start < rows.length; start += 97) {
    const some = rows.slice(start, start + 97);
    yield {
      ids: Uint32Array.from(some, ({ id }) => id),
      values: new Float32Array(some.length).fill(1),
      offsets: Array.from({ length: some.length + 1 }, (_, i) => i),
      labels: some.map(({ label }) => label),
      people: some.map(({ person }) => person),
      positions: some.map(({ position }) => position),
    };
  }
}

const sweepOf = (rows, options) =>
  sweepPeople(library, batchesOf(rows), { budgets: [1024], baseBudget: 2048, ...options });
const likes = (id, who) => (id + who * (id >> 2)) % 2 === 0;

test.each([
  ["two classes", {}, likes],
  ["many classes", { classes: ["a", "b", "c"] }, (id, who) => "abc"[(id + who * (id >> 2)) % 3]],
  ["regression", { regression: true }, (id, who) => 100 + id + 3 * who],
])("each figure is that of models trained by hand, for %s", async (_, options, labelOf) => {
  const rows = rowsOf([130, 150, 140, 120, 40], labelOf);
  for (const row of rows.slice(0, 7)) row.person = undefined;
  const result = await sweepOf(rows, options);
  expect(result).toMatchObject({ examples: 580, unnamedExamples: 7, people: 5 });
  expect(result.tested.map(({ person }) => person).sort()).toEqual(["p0", "p1", "p2", "p3"]);

  const { regression, ...forModels } = options;
  const make = regression ? library.regressor : library.classifier;
  const metric = regression ? "rmse" : "errorRate";
  const taught = (model, some) => {
    for (const { id, label } of some) model.learn(library.sparse([id]), label);
    return model;
  };
  const arrivals = [...new Set(rows.flatMap(({ person }) => person ?? []))];
  const groupOf = (person) => arrivals.indexOf(person) % 3;
  for (const { person, runs } of result.tested) {
    const others = rows.filter((row) => groupOf(row.person) !== groupOf(person));
    const own = rows.filter((row) => row.person === person).sort((a, b) => a.position - b.position);
    const base = taught(make({ ...forModels, budget: 2048 }), others);
    const makers = {
      base: () => base,
      personal: () => make({ base, budget: 1024 }),
      scratch: () => make({ ...forModels, budget: 2048 }),
    };
    expect(runs.map(({ after }) => after)).toEqual([0, 5, 20, 100, 5, 20, 100]);
    for (const run of runs) {
      const held = library.evaluator(taught(makers[run.model](), own.slice(0, run.after)));
      for (const { id, label } of own.slice(100)) held.test(library.sparse([id]), label);
      expect(run.examples).toBe(own.length - 100);
      expect(run[metric]).toBeCloseTo(held.report()[metric], 6);
    }
  }
});

describe("the roster", () => {
  const example = (position) => ({
    ids: new Uint32Array(1),
    values: new Float32Array(1),
    position,
  });

  test("keeps a person's first examples, and a fair sample of all the later ones", () => {
    const roster = new Roster(100, Infinity);
    for (const position of shuffled([...Array(20000).keys()])) roster.add("a", example(position));
    const { first, later } = roster.held[0].split(20);
    expect(first.map(({ position }) => position)).toEqual([...Array(20).keys()]);
    const quarters = [0, 1, 2, 3].map(
      (quarter) => later.filter(({ position }) => Math.floor(position / 5000) === quarter).length,
    );
    expect(later).toHaveLength(300);
    expect(Math.min(...quarters)).toBeGreaterThan(50);
    expect(roster.held[0].heldBytes).toBe(500 * 520);
  });

  test("stays within its memory and its count of people", () => {
    const roster = new Roster(5, 100000);
    for (let i = 0; i < 60000; i++) roster.add(`p${i % 12000}`, example(i));
    const holders = [...roster.people.values()].filter(({ heldBytes }) => heldBytes > 0);
    expect(holders).toEqual(roster.held);
    expect(holders.map((person) => person.split(5).first.length)).toEqual(Array(19).fill(5));
    expect([roster.people.size, roster.hasMorePeople]).toEqual([10000, true]);
  });
});

test("counts that few people reach are left out, unless they were asked for", async () => {
  const rows = rowsOf([...Array(9).fill(40), 120, 120, 120], likes);
  const usual = await sweepOf(rows, { budgets: [32, 1024] });
  expect(usual).toMatchObject({ after: [5, 20], outOfReach: [100], tested: { length: 12 } });
  expect(usual.refused).toMatchObject([{ budgetBytes: 32, status: "too-small" }]);
  const asked = await sweepOf(rows, { after: [100, 5] });
  expect(asked).toMatchObject({ after: [5, 100], outOfReach: [], tested: { length: 3 } });
});

test.each([
  [[200, 200], {}, "names 2 people: give at least 3"],
  [[14, 14, 14, 200], {}, "too few rows each: 3 people need 15"],
  [[50, 50, 50], { after: [45] }, "3 people need 55"],
  [[50, 50, 50], { memory: 60000 }, "raise --memory"],
  [[50, 50, 50], { budgets: [16, 32] }, "at least"],
  [[50, 50, 50], { methods: ["packed", "awm"] }, "one method"],
  [[50, 50, 50], { after: [0] }, "after is 0"],
])("people with %j rows and %j are refused", async (counts, options, message) => {
  await expect(sweepOf(rowsOf(counts, likes), options)).rejects.toThrow(message);
});

describe("the verdict", () => {
  const AFTER = [5, 20];
  /** Five people with an error of 0.5 on the base, and these gains, give or take 0.01 or 0.02. */
  function comparisonOf(small, large, scratch) {
    const tested = [-2, -1, 0, 1, 2].map((luck) => {
      const runsOf = (model, budgetBytes, gains) =>
        gains.map((gain, i) => ({
          model,
          budgetBytes,
          after: AFTER[i],
          errorRate: 0.5 - gain - luck / 100,
        }));
      const parts = [...runsOf("personal", 512, small), ...runsOf("personal", 1024, large)];
      return { runs: [{ errorRate: 0.5 }, ...parts, ...runsOf("scratch", 4096, scratch)] };
    });
    return compare(tested, "errorRate");
  }

  test("on no clear difference among many people is to use the base alone", () => {
    const comparison = { ...comparisonOf([0, 0], [0, 0], [0, 0]), people: 50 };
    expect(verdict(comparison, { after: AFTER }).headline).toBe("Use the base alone");
  });

  test("rests on the paired t interval", () => {
    const [row] = comparisonOf([0.015, 0], [0, 0], [0, 0]).rows;
    expect(row).toMatchObject({ better: 4, worse: 1 });
    expect(row.gain).toBeCloseTo(0.015, 9);
    expect(row.margin).toBeCloseTo((2.776 * Math.sqrt(0.001 / 4)) / Math.sqrt(5), 4);
  });

  test.each([
    [[0.1, 0.19], [0.1, 0.2], [0, 0], "Add a personal part of 512 B", "helps after 5 and 20"],
    [[0, 0.1], [0, 0.2], [0, 0], "Add a personal part of 1 KiB", "no clear difference after 5 "],
    [
      [-0.1, 0.1],
      [-0.1, 0.1],
      [0, 0],
      "Add a personal part of 512 B after 20 examples",
      "harm after 5",
    ],
    [
      [0.01, 0.01],
      [0.01, 0.01],
      [0, 0],
      "Too few people to tell",
      "no clear difference after 5 and 20",
    ],
    [[0.1, -0.1], [0.1, -0.1], [0, 0], "Use the base alone", "harm after 20"],
    [[0, 0], [0, 0], [0, 0.1], "Learn from scratch after 20 examples", "beats both after 20"],
    [[0.1, 0.1], [0.1, 0.1], [0.2, 0.2], "Learn each person from scratch", "beats both"],
  ])("on gains of %j, %j and %j from scratch is: %s", (small, large, scratch, headline, detail) => {
    expect(verdict(comparisonOf(small, large, scratch), { after: AFTER })).toMatchObject({
      headline,
      detail: expect.stringContaining(detail),
    });
  });
});
