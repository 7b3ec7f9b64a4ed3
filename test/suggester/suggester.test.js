import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openTables } from "../../src/learners/suggester/layout.js";
import { seal } from "../../src/memory/checksum.js";
import { Random } from "../../src/structures/random.js";
import { encodeText } from "../../src/structures/utf8.js";
import { load, sparse, suggester, text } from "../../targets/entries/suggester.js";
import { expectSameBytes, refusal } from "../support/checks.js";

const best = (model, context, limit) => model.suggest(context, 1, limit)[0]?.item;
const total = (suggestions) => suggestions.reduce((sum, { probability }) => sum + probability, 0);
const holds = (model, name) => Buffer.from(model.save()).includes(Buffer.from(encodeText(name)));

function cycling(names, steps, options) {
  const model = suggester(options);
  for (let i = 0; i < steps; i++) {
    model.learn({ previous: names[i % names.length] }, names[(i + 1) % names.length]);
  }
  return model;
}

describe("suggest", () => {
  const model = cycling(["git add", "git commit", "git push", "make", "ls"], 100);

  test("gives nothing before the first example, and that example's item after it", () => {
    const fresh = suggester();
    expect(fresh.suggest({ a: "b" }, 3)).toEqual([]);
    expect(fresh.suggest({}, 3, { among: ["ls"] })).toEqual([]);
    fresh.learn({ a: "b" }, "ls");
    expect(fresh.suggest({}, 3)).toEqual([{ item: "ls", probability: expect.any(Number) }]);
  });

  test("gives the likeliest first, and leaves some chance for a new item", () => {
    const all = model.suggest({ previous: "make" });
    expect(all[0].item).toBe("ls");
    expect(all).toEqual([...all].sort((a, b) => b.probability - a.probability));
    expect(total(all)).toBeGreaterThan(0.9);
    expect(total(all)).toBeLessThan(1);
    for (const count of [0, 2, 9]) {
      expect(model.suggest({ previous: "make" }, count)).toEqual(all.slice(0, count));
    }
  });

  test("keeps to a limit, with the odds that its items had", () => {
    const context = { previous: "git add" };
    const all = model.suggest(context).filter(({ item }) => item.startsWith("git"));
    const among = all.map(({ item }) => item);
    for (const limit of [{ prefix: "git" }, { among }, { among: new Set([...among, "new"]) }]) {
      const limited = model.suggest(context, 5, limit);
      expect(limited.map(({ item }) => item)).toEqual(among);
      expect(limited[1].probability / total(limited)).toBeCloseTo(
        all[1].probability / total(all),
        9,
      );
    }
    expect(total(model.suggest(context, 5, { among }))).toBeCloseTo(1, 12);
    expect(total(model.suggest(context, 5, { among: ["ls", "new"] }))).toBeLessThan(1);
    expect(best(model, context, { among: ["ls", "git push"], prefix: "l" })).toBe("ls");
    expect(model.suggest(context, 5, { among: [] })).toEqual([]);
    expect(model.suggest(context, 5, { prefix: "zz" })).toEqual([]);
  });
});

describe("items", () => {
  test("come back whole, and the model stays sound, whatever is learned and forgotten", () => {
    const unit = fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code));
    const name = fc.oneof(
      fc.constantFrom("", "a", "b", "😀", "__proto__"),
      fc.string({ unit, maxLength: 40, size: "max" }),
    );
    const value = fc.oneof(name, fc.float({ noNaN: true, noDefaultInfinity: true }));
    const context = fc.dictionary(fc.constantFrom(..."abcdefgh"), value);
    const steps = fc.array(fc.tuple(context, name, fc.nat(5)), { maxLength: 80, size: "max" });
    const check = (budget, calls) => {
      const model = suggester({ budget });
      const learned = new Set();
      for (const [given, item, action] of calls) {
        if (action === 0) {
          learned.delete(item);
          model.forget(item);
        } else {
          learned.add(item);
          model.learn(given, item);
        }
        expect(model.items.includes(item)).toBe(action !== 0);
        expect(model.items.filter((each) => !learned.has(each))).toEqual([]);
      }
      expect(load(model.save()).suggest({ a: 1, b: "a" })).toEqual(model.suggest({ a: 1, b: "a" }));
    };
    const budgets = fc.constantFrom(200, 512, 1024, 4096, 20000, 100000, 600000);
    fc.assert(fc.property(budgets, steps, check), { seed: 1, numRuns: 40 });
  });

  test("are refused only if they could never fit", () => {
    const model = cycling(["a", "b", "c"], 50, { budget: "1KiB" });
    const error = refusal(() => model.learn({}, "x".repeat(1024)));
    expect(error.code).toBe("LIMIT_EXCEEDED");
    const most = Number(/the (\d+) bytes/.exec(error.message)[1]);
    expect(most).toBe(950);
    refusal(() => model.learn({}, `${"x".repeat(most - 1)}é`));
    model.learn({ previous: "a" }, "x".repeat(most));
    expect(load(model.save()).items).toEqual(["x".repeat(most)]);
    model.learn({ previous: "a" }, "b");
    expect(model.items).toEqual(["b"]);
  });

  test("that are used outlast thousands that are not", () => {
    const model = suggester({ budget: "1KiB" });
    for (let i = 0; i < 3000; i++) {
      if (i % 4 === 0) model.learn({ place: `p${i % 20}` }, `favourite ${i % 20}`);
      else model.learn({ place: `q${i}` }, `once ${i}`);
    }
    for (const i of [0, 4, 8, 12, 16])
      expect(best(model, { place: `p${i}` })).toBe(`favourite ${i}`);
  });

  test("of a new habit replace those of an old one", () => {
    const named = (prefix) =>
      Array.from({ length: 14 }, (_, i) => `${prefix} ${i}`.padEnd(40, "."));
    const model = cycling(named("old"), 3000, { budget: "1KiB" });
    const names = named("new");
    for (let i = 0; i < 1000; i++) model.learn({ previous: names[i % 14] }, names[(i + 1) % 14]);
    expect(names.map((previous) => best(model, { previous }))).toEqual([
      ...names.slice(1),
      names[0],
    ]);
  });
});

describe("forget", () => {
  test("leaves the same bytes whatever the item's name was", () => {
    const [first, second] = ["secret-one", "hidden-two"].map((secret) => {
      const model = suggester({ budget: "1KiB" });
      for (let i = 0; i < 90; i++) model.learn({ step: `s${i % 3}` }, ["cd", secret, "ls"][i % 3]);
      expect([holds(model, secret), model.forget(secret)]).toEqual([true, true]);
      expect(holds(model, secret.slice(0, 4))).toBe(false);
      expect(best(model, { step: "s2" })).toBe("ls");
      return model.save();
    });
    expectSameBytes(first, second);
  });

  test("drops what followed the item too", () => {
    const model = cycling(["cd", "secret", "ls", "make"], 100);
    expect(best(model, { previous: "secret" })).toBe("ls");
    model.forget("secret");
    expect(model.suggest({ previous: "secret" })).toEqual(model.suggest({ previous: "unseen" }));
  });

  test("changes nothing for an item that is not held", () => {
    const model = cycling(["cd", "ls"], 10);
    const before = model.save();
    expect(model.forget("l")).toBe(false);
    expectSameBytes(model.save(), before);
  });
});

describe("a context", () => {
  const noise = (random) => Array.from({ length: 30 }, (_, i) => [`f${i}`, `v${random.below(5)}`]);

  test.each([
    ["words", (cause, random) => `Please do thing${cause} by ${random.below(99)}`],
    ["a text field", (cause, random) => ({ note: text(`w${random.below(99)} w${100 + cause}`) })],
    ["tokens", (cause) => ["always", `t${cause}`]],
    ["sparse ids", (cause, random) => sparse([cause, 10 + random.below(50)])],
    ["a vector with zeros and gaps", (cause, random) => [cause, null, random.normal()]],
    ["a nested record", (cause) => ({ a: { b: cause > 1, c: [`t${cause % 2}`] } })],
    ["large numbers", (cause, random) => ({ at: 1e9 + 1000 * (cause + random.uniform() / 2) })],
    ["tiny numbers", (cause, random) => ({ size: -1e-9 * (cause + random.uniform() / 2) })],
    ["numbers with outliers", (cause, random) => ({ n: random.below(50) ? cause : 1e30 })],
    [
      "one field of many",
      (cause, random) => Object.fromEntries([...noise(random), ["c", `${cause}`]]),
    ],
  ])("may be %s", (_kind, contextOf) => {
    const [model, random] = [suggester({ budget: "2KiB" }), new Random(1)];
    let hits = 0;
    for (let i = 0; i < 600; i++) {
      const cause = random.below(4);
      const context = contextOf(cause, random);
      if (i >= 400) hits += best(model, context) === `item ${cause}`;
      model.learn(context, `item ${cause}`);
    }
    expect(hits / 200).toBeGreaterThan(0.9);
  });

  test("gets room for a new field once the old ones are gone", () => {
    const [model, random] = [suggester({ budget: "1KiB" }), new Random(1)];
    for (let i = 0; i < 100; i++) model.learn(Object.fromEntries(noise(random)), "old");
    for (const cause of Array.from({ length: 200 }, () => random.below(3))) {
      model.learn({ late: `v${cause}` }, `item ${cause}`);
    }
    for (const cause of [0, 1, 2]) expect(best(model, { late: `v${cause}` })).toBe(`item ${cause}`);
  });

  test("may name the item, even in a value never seen", () => {
    const [model, random] = [suggester(), new Random(1)];
    model.learn({}, "rare");
    for (const i of Array.from({ length: 300 }, () => random.below(100))) {
      model.learn({ hovered: `file ${i}` }, `file ${i}`);
    }
    const chanceOfRare = (hovered) =>
      model.suggest({ hovered }).find(({ item }) => item === "rare");
    expect(chanceOfRare("rare").probability).toBeGreaterThan(2 * chanceOfRare("other").probability);
  });

  test("is the same in any order of its fields", () => {
    const [forward, backward] = [1, -1].map((direction) => {
      const [model, random] = [suggester({ budget: 512 }), new Random(1)];
      for (let i = 0; i < 50; i++) {
        const entries = noise(random);
        model.learn(Object.fromEntries(direction > 0 ? entries : entries.reverse()), `c${i % 7}`);
      }
      return model.save();
    });
    expectSameBytes(forward, backward);
  });

  test("is read as `fields` says, after loading too", () => {
    const model = suggester({ fields: { query: "text", id: "ignore" } });
    for (let i = 0; i < 40; i++)
      model.learn({ query: `do w${i % 2}`, id: Number.NaN }, `c${i % 2}`);
    expect(best(load(model.save()), { query: "W0 please" })).toBe("c0");
  });
});

test.each([
  ["a name twice", ({ pool, names }) => pool.bytes.set(encodeText("aa"), names.at(2))],
  ["a name that is not text", ({ pool, names }) => pool.bytes.set([0xc1, 0xa1], names.at(0))],
  ["a name too long", ({ items }) => items.set(0, items.columns.length, 3)],
  ["an item never used", ({ items }) => items.set(0, items.columns.slow, 0)],
  ["a cell of no item", ({ cells }) => cells.set(0, cells.columns.item, 3)],
  ["an empty cell", ({ cells }) => cells.set(0, cells.columns.count, 0)],
  ["a cell twice", ({ cells }) => cells.copy(1, 0, 1)],
  ["cells out of order", ({ cells }) => cells.set(0, cells.columns.key, cells.columns.key.max)],
  ["a field twice", ({ fields }) => fields.copy(1, 0, 1)],
  [
    "a scale that is no number",
    ({ pool, scales }) => pool.bytes.fill(255, scales.at(0) + 2, scales.at(1)),
  ],
  ["more rows than bytes", ({ pool }) => pool.counts.fill(60000)],
  ["bytes after the tables", ({ pool }) => pool.bytes.fill(1, pool.end)],
  ["a huge weight", ({ weights }) => weights.fill(1e30)],
])("a snapshot with %s is refused", (_fault, forge) => {
  const model = suggester({ budget: "1KiB" });
  for (let i = 0; i < 9; i++) model.learn({ n: i, kind: "k" }, ["aa", "bb", "cc"][i % 3]);
  forge(openTables(model.store));
  expect(refusal(() => load(seal(model.save()))).code).toBe("SNAPSHOT_INCONSISTENT");
});
