import { describe, expect, test } from "vitest";
import { ExactCounts, skewedEvents } from "../../bench/lib/exact-ratios.js";
import { COUNT_MAX } from "../../src/structures/count-min.js";
import { Random } from "../../src/structures/random.js";
import { deltoidFinder, load, pairFinder, riskFinder, text } from "../../targets/entries/index.js";
import { refusal } from "../support/checks.js";

const names = (found) => found.map(({ name }) => name);

describe("riskFinder", () => {
  test("estimates the relative risk of rare and common attributes beside serial numbers", () => {
    const random = new Random(1);
    const finder = riskFinder({ budget: "16KiB" });
    const exact = new ExactCounts();
    for (let i = 0; i < 20000; i++) {
      const row = { os: random.below(3) ? "old" : "new", site: `s${random.below(40)}` };
      const risk = row.site === "s7" ? 0.8 : row.os === "old" ? 0.15 : 0.02;
      const isOutlier = random.uniform() < risk;
      finder.learn({ ...row, request: `r${i}` }, isOutlier);
      exact.add([`os=${row.os}`, `site=${row.site}`], Number(isOutlier));
    }
    const found = [...finder.top(2), ...finder.top(1, "inliers")];
    expect(names(found)).toEqual(["site=s7", "os=old", "os=new"]);
    expect(names(finder.top(1000)).filter((name) => name.startsWith("request"))).toEqual([]);
    for (const { name, weight, relativeRisk } of found) {
      expect(Math.abs(Math.log(relativeRisk) - exact.logRelativeRisk(name))).toBeLessThan(0.15);
      expect(Math.abs(weight - exact.logRatio(name))).toBeLessThan(0.1);
    }
  });

  test("gives an attribute of every row a relative risk near 1", () => {
    const finder = riskFinder();
    for (let i = 0; i < 2000; i++) finder.learn(["always"], i % 10 === 0);
    const [{ relativeRisk }] = [...finder.top(), ...finder.top(1, "inliers")];
    expect(relativeRisk).toBeCloseTo(1, 1);
  });

  test.each([
    [0, "n=0"],
    [-17, "n=-17"],
    [100, "n=100..200"],
    [999, "n=900..1000"],
    [0.3, "n=0.3..0.4"],
    [-250, "n=-300..-200"],
    [{ inner: 2.5 }, "n.inner=2..3"],
    [text("Late"), "n:late"],
  ])("reads %j as %s", (n, name) => {
    const finder = riskFinder();
    finder.learn({ n }, 1);
    expect(finder.top()).toEqual([]);
    finder.learn({ n }, 1);
    expect(names(finder.top())).toEqual([name]);
  });

  test("refuses a record that holds itself", () => {
    const row = {};
    row.self = row;
    expect(refusal(() => riskFinder().learn(row, true)).code).toBe("LIMIT_EXCEEDED");
  });
});

describe("deltoidFinder", () => {
  test("recalls several times what paired Count-Min does on a skewed stream", () => {
    const { ids, sides } = skewedEvents(100000, 20000);
    const exact = new ExactCounts();
    const finders = ["awm", "count-min"].map((variant) => deltoidFinder({ variant, budget: 4096 }));
    for (const [i, id] of ids.entries()) {
      exact.add([id], sides[i]);
      for (const finder of finders) finder.learn(id, sides[i] ? "first" : "second");
    }
    const [learned, counted] = finders.map(
      (finder) => finder.top(1000).filter(({ id }) => Math.abs(exact.logRatio(id)) > 2.5).length,
    );
    expect(counted).toBeGreaterThan(0);
    expect(learned).toBeGreaterThanOrEqual(4 * counted);
  });

  test.each(["awm", "count-min"])("%s compares shares, not counts", (variant) => {
    const finder = deltoidFinder({ variant });
    const random = new Random(1);
    for (let i = 0; i < 30000; i++) {
      const first = random.below(5) === 0;
      const item = random.uniform() < (first ? 0.05 : 0.4) ? "__proto__" : 2 ** 32 - 1;
      finder.learn(item, first ? "first" : "second");
    }
    expect(finder.top()).toEqual([
      { id: expect.any(Number), name: "__proto__", ratio: expect.closeTo(1 / 8, 1.5) },
      { id: 2 ** 32 - 1, ratio: expect.closeTo(0.95 / 0.6, 1) },
    ]);
  });

  test("the baseline halves its counts and totals together before they stall", () => {
    const finder = deltoidFinder({ variant: "count-min" });
    finder.store.parts.sketch.fill(COUNT_MAX - 1);
    finder.store.parts.totals.set([COUNT_MAX, 4 * COUNT_MAX]);
    finder.learn("a", "first");
    const [{ ratio }] = load(finder.save()).top();
    expect(ratio).toBeCloseTo(0.25, 4);
    expect(finder.store.parts.totals[0]).toBe(COUNT_MAX / 2);
  });

  test("refuses a depth that it would not use", () => {
    expect(refusal(() => deltoidFinder({ depth: 2 })).code).toBe("INVALID_OPTION");
  });
});

describe("pairFinder", () => {
  test("finds a planted collocation and its PMI", () => {
    const random = new Random(1);
    const finder = pairFinder({ budget: "32KiB" });
    const words = Array.from({ length: 20000 }, () =>
      random.below(50) === 0 ? "New York," : `w${random.below(200)}`,
    );
    finder.learn(words.join(" "));
    const planted = words.filter((word) => word[0] === "N").length;
    expect(finder.examples).toBe(20000 + planted);
    const [best] = finder.top(1);
    expect(best.name).toBe("new york");
    expect(Math.abs(best.pmi - Math.log(finder.examples / planted))).toBeLessThan(0.4);
  });

  test.each([
    [1, ["a b", "b c", "d e", "東 京", "京 都"]],
    [2, ["a b", "b c", "a c", "d e", "東 京", "京 都", "東 都"]],
  ])("pairs words within a window of %i, and within one passage", (window, pairs) => {
    const finder = pairFinder({ window, budget: "32KiB" });
    for (let i = 0; i < 30; i++) {
      for (const passage of ["A b c", ["d", "e"], text("東京都")]) finder.learn(passage);
    }
    expect(new Set(names(finder.top(100)).filter(Boolean))).toEqual(new Set(pairs));
  });
});

test.each([riskFinder, deltoidFinder, pairFinder])("%o refuses bad options", (create) => {
  for (const options of [null, "32KiB", { nameShare: 1 }, { l1: 1 }]) {
    expect(refusal(() => create(options)).code).toBe("INVALID_OPTION");
  }
});
