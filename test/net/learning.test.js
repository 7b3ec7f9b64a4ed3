import { expect, test } from "vitest";
import { readPeers } from "../../bench/lib/data.js";
import { geometricMean } from "../../bench/lib/report.js";
import { readSuiteTable, suiteError } from "../../bench/lib/table-suite.js";
import { Random } from "../../src/structures/random.js";
import { classifier, regressor, sparse, sweep, text } from "../../targets/entries/index.js";
import { scratch } from "../cli/support.js";
import { testWithData } from "../support/checks.js";
import { onlineError } from "../support/streams.js";

const net = (options) => classifier({ method: "net", ...options });

function rowsOf(count, make, seed = 1) {
  const random = new Random(seed);
  const normals = (length) => Array.from({ length }, () => random.normal());
  return Array.from({ length: count }, (_, i) => make({ normals, random, i }));
}

/** The error on the last third. */
function lateError(model, rows) {
  onlineError(model, rows.slice(0, (2 * rows.length) / 3));
  return onlineError(model, rows.slice((2 * rows.length) / 3));
}

const xor = ({ normals }) => {
  const x = normals(10);
  return { x, y: x[3] * x[7] > 0 };
};

test("finds an exclusive or among idle columns, and top names the two", () => {
  const model = net({ budget: "2KiB" });
  expect(lateError(model, rowsOf(3000, xor))).toBeLessThan(0.04);
  const [first, second, third] = model.top(3);
  expect([first.id, second.id].sort()).toEqual([3, 7]);
  expect(Math.abs(second.weight)).toBeGreaterThan(3 * Math.abs(third.weight));
});

test("reads a table in sparse form, where zeros are left out", () => {
  const rows = rowsOf(3000, ({ random }) => {
    const values = [0, 0, 0, 0].map(() => random.below(5));
    return { x: sparse([5, 6, 7, 8], values), y: values[0] < 2 !== values[1] < 3 };
  });
  expect(lateError(net({ budget: "2KiB" }), rows)).toBeLessThan(0.01);
});

test("crosses a category with a number", () => {
  const rows = rowsOf(3000, ({ random }) => {
    const [site, load] = [random.below(6), random.normal()];
    return { x: { site: `s${site}`, load }, y: (site % 2 === 0) === load > 0 };
  });
  expect(lateError(net(), rows)).toBeLessThan(0.04);
});

test("learns from rare words beside a curve", () => {
  const rows = rowsOf(9000, ({ random }) => {
    const [word, size] = [random.below(200), random.normal()];
    const x = { size, note: text(`word${word} filler${random.below(5000)}`) };
    return { x, y: word < 40 || Math.abs(size) > 1 };
  });
  expect(lateError(net(), rows)).toBeLessThan(0.05);
});

test("takes up columns that come late, in the room of those that have gone", () => {
  const named = (prefix) => (draw) => {
    const { x, y } = xor(draw);
    return { x: Object.fromEntries(x.map((value, j) => [prefix + j, 1000 + value])), y };
  };
  const model = net({ budget: "2KiB" });
  for (const prefix of "abcdefghij") {
    expect(lateError(model, rowsOf(4500, named(prefix))), prefix).toBeLessThan(0.1);
  }
  expect(model.store.parts.shape[0]).toBe(20);
});

test("keeps what it knows when a column's scale moves on", () => {
  const band =
    (from, width) =>
    ({ random }) => {
      const x = from + width * random.uniform();
      return { x: [x], y: x < 10 && Math.floor(x) % 2 === 0 };
    };
  const model = net();
  onlineError(model, rowsOf(1000, band(0, 10)));
  onlineError(model, rowsOf(1000, band(10, 10)));
  const wrong = rowsOf(500, band(0, 10), 2).filter(({ x, y }) => model.predict(x) !== y);
  expect(wrong.length / 500).toBeLessThan(0.15);
});

test("more bytes buy less error", () => {
  const rows = rowsOf(15000, ({ random }) => {
    const x = [random.uniform(), random.uniform()];
    return { x, y: (Math.floor(12 * x[0]) + Math.floor(12 * x[1])) % 2 === 0 };
  });
  const [small, large] = ["1KiB", "8KiB"].map((budget) => lateError(net({ budget }), rows));
  expect(large).toBeLessThan(0.6 * small);
});

test("learns a linear truth over 200 columns", () => {
  const rows = rowsOf(3000, ({ normals }) => {
    const x = normals(200);
    return { x: x.map((value) => 300 + 20 * value), y: x[0] - x[99] + x[199] > 0 };
  });
  expect(lateError(net(), rows)).toBeLessThan(0.15);
});

test("top and explain give a regressor's columns their signs and sizes", () => {
  const model = regressor({ method: "net", names: true });
  for (const [up, down, idle] of rowsOf(3000, ({ normals }) => normals(3))) {
    model.learn({ up, down, idle }, 30 * up - 10 * down);
  }
  const top = model.top(3);
  expect(top.map(({ name }) => name)).toEqual(["up", "down", "idle"]);
  expect([Math.sign(top[0].weight), Math.sign(top[1].weight)]).toEqual([1, -1]);
  const [up, down, idle] = model.explain({ up: 1, down: 1, idle: 1 });
  expect([up.name, down.name]).toEqual(["up", "down"]);
  expect(Math.abs(up.contribution - 30)).toBeLessThan(8);
  expect(Math.abs(down.contribution + 10)).toBeLessThan(4);
  expect(Math.abs(idle.contribution)).toBeLessThan(2);
});

test("is a base that a personal part leaves as it was", () => {
  const base = net({ budget: "2KiB" });
  onlineError(base, rowsOf(2000, xor));
  const before = base.save();
  expect(onlineError(classifier({ base, budget: "1KiB" }), rowsOf(300, xor, 2))).toBeLessThan(0.08);
  expect(base.save()).toEqual(before);
});

test("a sweep tries it on numeric columns alone", async () => {
  const triesNet = async (make) => {
    const examples = rowsOf(50, make).map(({ x, y }) => ({ input: x, label: y }));
    const { rows } = await sweep(examples, { budgets: [1024], seeds: 1, referenceBudget: "64KiB" });
    return rows.some(({ method, status }) => method === "net" && status === "ok");
  };
  expect(await triesNet(xor)).toBe(true);
  expect(await triesNet(({ normals }) => ({ x: sparse([1, 2], normals(2)), y: true }))).toBe(true);
  expect(await triesNet(({ i }) => ({ x: sparse([0, 1 + i], [1, 0.5]), y: true }))).toBe(false);
  expect(await triesNet(({ i }) => ({ x: { word: `w${i % 3}` }, y: true }))).toBe(false);
});

const { run, write } = scratch();

test("train suggests it for numeric columns, unless a method was chosen", () => {
  write(
    "numbers.csv",
    `a,label\n${rowsOf(99, ({ i }) => `${(i * 37) % 11}.5,${i % 2}`).join("\n")}`,
  );
  write("words.csv", `a,label\n${rowsOf(99, ({ i }) => `w${i % 3},${i % 2}`).join("\n")}`);
  expect(run("train numbers.csv").stdout).toContain("--method net");
  for (const words of ["train words.csv", "train numbers.csv --method net"]) {
    const { status, stdout } = run(words);
    expect([status, stdout.includes("--method net")]).toEqual([0, false]);
  }
});

testWithData("has half the error of the recorded packed on the tables at 8 KiB", () => {
  const ratios = Object.entries(readPeers().packedOnTables).map(
    ([name, recorded]) => suiteError(name, readSuiteTable(name), { method: "net" }) / recorded,
  );
  expect(geometricMean(ratios)).toBeLessThan(0.5);
  expect(Math.max(...ratios)).toBeLessThan(1);
});
