import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bestFirst } from "../../src/structures/best-first.js";
import { Random } from "../../src/structures/random.js";
import { ranker, sparse, text } from "../../targets/entries/ranker.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { PlainRanker } from "./plain.js";
import { DISHES, diners, mean, serve, statedChances, times } from "./support.js";

const logOddsOf = (score) => Math.log(score / (1 - score));

function trained(options) {
  const model = ranker(options);
  serve(model, diners(300));
  return model;
}

describe("against the plain version", () => {
  const items = times(6, (i) => [`id${i}`, `kind${i % 2}`]);
  const contexts = times(6, (i) => [`a${i % 2}`, `b${i % 3}`]);

  function teach(models, count, seed) {
    const random = new Random(seed);
    for (let i = 0; i < count; i++) {
      const [c, k] = [random.below(6), random.below(6)];
      const reward = i % 10 === 0 ? 0.25 : +(random.uniform() < ((c + k + seed) % 2 ? 0.8 : 0.2));
      for (const model of models) model.learn(contexts[c], items[k], reward);
    }
  }

  function expectAlike(model, plain) {
    for (const context of contexts) {
      for (const { item, score } of model.rank(context, items)) {
        expect(Math.abs(score - plain.score(context, item))).toBeLessThan(0.02);
      }
    }
  }

  test("scores differ only by rounding, alone and on a base", () => {
    const [base, plainBase] = [ranker({ halfLife: 1e15 }), new PlainRanker()];
    teach([base, plainBase], 400, 1);
    expectAlike(base, plainBase);
    const [mine, plain] = [ranker({ base, halfLife: 1e15 }), new PlainRanker(plainBase)];
    teach([mine, plain], 150, 2);
    expectAlike(mine, plain);
  });

  test("so do the chances of a pick", () => {
    const [model, plain] = [ranker({ halfLife: 1e15 }), new PlainRanker()];
    teach([model, plain], 30, 1);
    const expected = plain.chances(contexts[0], items);
    for (const [i, chance] of statedChances(model, contexts[0], items).entries()) {
      expect(Math.abs(Math.log(chance / expected[i]))).toBeLessThan(0.25);
    }
  });
});

describe("rank", () => {
  test("gives the best first, with the items themselves and their places", () => {
    const ranked = trained().rank({ mood: "m2" }, DISHES);
    expect(ranked[0]).toMatchObject({ index: 2, item: "curry" });
    expect(ranked.map(({ index }) => DISHES[index])).toEqual(ranked.map(({ item }) => item));
    expect(ranked).toEqual(ranked.toSorted((a, b) => b.score - a.score));
    expect(ranked[0].score).toBeGreaterThan(0.9);
  });

  test("keeps the given order among equals, and takes any count", () => {
    const model = ranker();
    expect(model.rank({}, DISHES, 2)).toEqual([
      { index: 0, item: "soup", score: 0.5 },
      { index: 1, item: "salad", score: 0.5 },
    ]);
    expect([0, 9].map((count) => model.rank({}, DISHES, count).length)).toEqual([0, 4]);
    expect(model.rank({}, [])).toEqual([]);
  });

  test("sorts as a stable sort does", () => {
    const scores = fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 70, size: "max" });
    const holds = (given, kept) => {
      const expected = [...given.keys()].sort((a, b) => given[b] - given[a]).slice(0, kept);
      expect([...bestFirst(Float64Array.from(given), given.length, kept)]).toEqual(expected);
    };
    fc.assert(fc.property(scores, fc.nat(80), holds), { seed: 1, numRuns: 300 });
  });

  test("gives an item the same score in any company, on either engine", () => {
    const random = new Random(1);
    const wild = () => [0, 1, 3e38, -1e-30, random.normal(), null][random.below(6)];
    const kinds = [
      (i) => `id${i}`,
      (i) => i,
      (i) => ({ id: `r${i}`, price: wild(), tags: [`t${i % 3}`], about: { size: wild() } }),
      (i) => ({ id: `r${i}`, price: 100 * random.uniform(), isNew: i % 2 === 0 }),
      () => [wild(), wild(), 2],
      (i) => text(`a word or ${i}`),
      (i) => sparse([i, 4294967295], [1, 2]),
      () => ({}),
      (i) => ({ tags: ["a", "a", `t${i % 3}`], gone: null, price: 0, id: `r${i}` }),
      (i) => ({ sizes: [i, "large"], note: text("a word") }),
    ];
    const items = times(203, (i) => kinds[i % kinds.length](i));
    const context = () => ({ a: wild(), b: random.normal(), c: `c${random.below(9)}` });
    const models = ["wasm", "js"].map((engine) => ranker({ engine, budget: 3000 }));
    for (let i = 0; i < 1500; i++) {
      const shown = [context(), items[random.below(items.length)], random.uniform()];
      for (const model of models) model.learn(...shown);
    }
    const given = context();
    const ranked = models[0].rank(given, items);
    expect(models.map(({ engine }) => engine)).toEqual(["wasm", "js"]);
    expect(ranked).toEqual(models[1].rank(given, items));
    for (const { item, score } of ranked)
      expect(models[0].rank(given, [item])[0].score).toBe(score);
    expect(ranked.every(({ score }) => score > 0 && score < 1)).toBe(true);
  });

  test("takes a string or a number as one id, and not as words", () => {
    const model = ranker();
    model.learn({}, "red wine", true);
    model.learn({}, 7, true);
    const scoreOf = (item) => model.rank({}, [item])[0].score;
    expect(scoreOf("red")).toBe(scoreOf("never seen"));
    expect(scoreOf("red wine")).toBeGreaterThan(scoreOf("red"));
    expect(scoreOf("7")).toBe(scoreOf(7));
  });

  test("lets a getter call another ranker", () => {
    const [model, other] = [trained(), trained({ seed: 2 })];
    const prying = {
      get id() {
        other.rank({ mood: "m1" }, DISHES);
        return "x";
      },
    };
    const scores = (item) => model.rank({ mood: "m2" }, ["curry", item]).map(({ score }) => score);
    expect(scores(prying)).toEqual(scores({ id: "x" }));
  });

  test("names the place of bad input", () => {
    const model = ranker();
    expect(refusal(() => model.rank({}, ["a", { price: Number.NaN }])).message).toMatch(
      /items\[1\].*"price"/,
    );
    expect(refusal(() => model.rank(3, ["a"])).message).toMatch(/the context/);
    expect(refusal(() => model.rank({}, ["a"], 0.5)).message).toMatch(/^rank\(\)/);
    const wide = times(1100, () => 1);
    expect(refusal(() => model.learn(wide, wide, true)).code).toBe("LIMIT_EXCEEDED");
  });
});

describe("choose", () => {
  test("picks each item as often as `probability` says", () => {
    const model = ranker();
    serve(model, diners(8));
    const [context, draws] = [{ mood: "m0", table: "t1" }, 40000];
    const items = [...DISHES, "new", "soup"];
    const stated = statedChances(model, context, items);
    const counts = items.map(() => 0);
    for (let nonce = 0; nonce < draws; nonce++)
      counts[model.choose(context, items, `r${nonce}`).index]++;
    expect(mean(stated) * items.length).toBeCloseTo(1, 12);
    expect(Math.max(...stated) / Math.min(...stated)).toBeGreaterThan(5);
    for (const [i, chance] of stated.entries()) {
      const error = Math.sqrt(draws * chance * (1 - chance));
      expect(Math.abs(counts[i] - draws * chance)).toBeLessThan(4 * error);
    }
  });

  test("draws from the seed, the examples, the context, the items and the nonce", () => {
    const ids = (salt) => times(50, (i) => `${salt} ${i}`);
    const taught = (count) => {
      const model = ranker();
      for (let i = 0; i < count; i++) model.learn({}, "other", 0.5);
      return model;
    };
    const ways = [
      (i) => ranker({ seed: i }).choose({}, ids(0)),
      (i) => taught(i).choose({}, ids(0)),
      (i) => ranker().choose({ share: i / 20 }, ids(0)),
      (i) => ranker().choose({}, ids(i)),
      (i) => ranker().choose({}, ids(0), i),
    ];
    for (const way of ways) {
      expect(way(3)).toEqual(way(3));
      expect(new Set(times(20, (i) => way(i).index)).size).toBeGreaterThan(10);
    }
  });

  test("explores less as it learns, and tries a new item before one that has failed", () => {
    const context = { mood: "m0", table: "t0" };
    expect(ranker().choose(context, DISHES).probability).toBeCloseTo(1 / 4, 12);
    const model = trained();
    expect(model.choose(context, DISHES)).toMatchObject({ item: "soup" });
    expect(model.choose(context, DISHES).probability).toBeGreaterThan(0.95);
    expect(statedChances(model, context, ["cake", "new"])[1]).toBeGreaterThan(0.95);
  });
});

describe("learning", () => {
  test("crosses the context with the item", () => {
    expect(mean(serve(ranker(), diners(400)).slice(100))).toBeGreaterThan(0.95);
  });

  test("finds the middle of a column, whatever its scale and with gaps in another", () => {
    for (const [level, unit] of [
      [0, 1],
      [1e6, 1e4],
      [0, 1e-6],
    ]) {
      const random = new Random(1);
      const rounds = times(1500, () => {
        const share = random.uniform();
        const other = random.uniform() < 0.3 ? null : 500 * random.uniform();
        return {
          context: { size: level + unit * share, other },
          wanted: DISHES[Math.floor(4 * share)],
        };
      });
      expect(mean(serve(ranker(), rounds).slice(1000))).toBeGreaterThan(0.8);
    }
  });

  test("carries what it knows of an item's fields to items never seen", () => {
    const [model, random] = [ranker(), new Random(1)];
    for (let i = 0; i < 600; i++) {
      const [isRich, price] = [i % 2 === 0, 1000 * random.uniform()];
      model.learn({ isRich }, { id: `old${i}`, price }, price > 500 === isRich);
    }
    const fresh = [100, 900].map((price) => ({ id: `new${price}`, price }));
    expect([false, true].map((isRich) => model.rank({ isRich }, fresh)[0].index)).toEqual([0, 1]);
  });

  test("takes rewards late and out of order", () => {
    const [model, random, pending] = [ranker(), new Random(1), []];
    const rewards = diners(800).map(({ context, wanted }, now) => {
      const { item } = model.choose(context, DISHES, now);
      pending.push([context, item, item === wanted]);
      if (now >= 50) model.learn(...pending.splice(random.below(pending.length), 1)[0]);
      return +(item === wanted);
    });
    expect(mean(rewards.slice(500))).toBeGreaterThan(0.95);
  });

  test("keeps up when far more items pass than it has room for", () => {
    const rounds = diners(30000).map(({ context, wanted }, now) => {
      const edition = Math.floor(now / 300);
      const items = DISHES.map((dish) => `${dish} ${edition}`);
      return { context, items, wanted: `${wanted} ${edition}` };
    });
    const rewards = serve(ranker({ budget: "1KiB" }), rounds);
    expect(mean(rewards.slice(-3000))).toBeGreaterThan(0.85);
  });

  test("follows a sudden change: by itself, or with a short half-life", () => {
    const random = new Random(1);
    const hitsOf = (model, rounds, shift) =>
      rounds.map(({ context, wanted }) => {
        const { item } = model.choose(context, DISHES);
        const isRight = item === DISHES.at(DISHES.indexOf(wanted) - shift);
        model.learn(context, item, random.uniform() < (isRight ? 0.8 : 0.3));
        return +isRight;
      });
    const [usual, short, endless] = [undefined, 100, 1e15].map((halfLife) => {
      const model = ranker({ halfLife });
      hitsOf(model, diners(6000), 0);
      return mean(hitsOf(model, diners(600, 2), 1));
    });
    expect(Math.min(usual, short)).toBeGreaterThan(endless + 0.25);
  });

  test("does not take misses that arrive in batches for a change", () => {
    const [model, random, misses] = [ranker(), new Random(1), []];
    const hits = diners(4000).map(({ context, wanted }, now) => {
      const { item } = model.choose(context, DISHES, now);
      if (random.uniform() < (item === wanted ? 0.4 : 0.1)) model.learn(context, item, true);
      else misses.push([context, item, false]);
      if (now % 100 === 99) for (const miss of misses.splice(0)) model.learn(...miss);
      return +(item === wanted);
    });
    expect(mean(hits.slice(2000))).toBeGreaterThan(0.9);
  });

  test("lets an item suit two ranges of a column", () => {
    const model = ranker();
    const isRushHour = (hour) => (hour >= 6 && hour < 10) || (hour >= 16 && hour < 19);
    for (let i = 0; i < 2400; i++)
      model.learn({ hour: (7 * i) % 24 }, "traffic", isRushHour((7 * i) % 24));
    const suits = (hour) => model.rank({ hour }, ["traffic"])[0].score > 0.5;
    expect([2, 8, 13, 17, 22].map(suits)).toEqual([false, true, false, true, false]);
  });

  test("keeps its scale of the items' numbers while one item is shown again and again", () => {
    const model = ranker();
    const scaled = () =>
      model.explain({}, { price: 70 }).find(({ name }) => name === "price").value;
    for (let i = 0; i < 30; i++) model.learn({}, { price: 10 + 10 * (i % 10) }, false);
    const before = scaled();
    for (let i = 0; i < 1000; i++) model.learn({}, { price: 50 }, true);
    expect(scaled()).toBeCloseTo(before, 1);
  });

  test("expects the mean of rewards between 0 and 1, and of rare ones", () => {
    const [model, random] = [ranker(), new Random(1)];
    for (let i = 0; i < 8000; i++) {
      model.learn({}, "steady", 0.7);
      model.learn({}, "rare", random.uniform() < 0.02);
    }
    const [steady, rare] = model.rank({}, ["steady", "rare"]);
    expect(steady.score).toBeCloseTo(0.7, 1);
    expect(rare.score).toBeCloseTo(0.02, 2);
  });
});

describe("explain and top", () => {
  test("name the pair that matters", () => {
    const model = trained({ names: true });
    const [first] = model.explain({ mood: "m2", table: "t0" }, "curry");
    expect(first).toMatchObject({ name: "mood=m2 × curry", context: "mood=m2", item: "curry" });
    const top = model.top(4);
    expect(top.map(({ name }) => name).sort()).toEqual(
      DISHES.map((dish, i) => `mood=m${i} × ${dish}`),
    );
    expect(top.find(({ id }) => id === first.id).name).toBe(first.name);
    expect(trained().top(1)).toEqual([{ id: expect.any(Number), weight: expect.any(Number) }]);
    expect(ranker().top()).toEqual([]);
  });

  test("give what each pair adds to the log odds", () => {
    const base = trained();
    const mine = ranker({ base });
    // With no bias, the contributions are the whole of the log odds.
    serve(mine, diners(40, 2));
    for (const model of [base, mine]) model.store.parts.state[0] = 0;
    for (const model of [base, mine]) {
      const context = { mood: "m2", table: "t0" };
      const parts = model.explain(context, "curry").map(({ contribution }) => contribution);
      const [{ score }] = model.rank(context, ["curry"]);
      expect(mean(parts) * parts.length).toBeCloseTo(logOddsOf(score), 9);
    }
  });

  test("name the features that a column gives", () => {
    const model = ranker();
    for (let i = 0; i < 60; i++) model.learn({ age: i % 2 ? i : null }, [i, 1], i > 30);
    const explained = model.explain({ age: 50 }, [3, 1]);
    const namesOf = (side) => [...new Set(explained.map((each) => each[side]))].sort();
    expect(namesOf("context")).toEqual([
      "age",
      "age (extreme)",
      "age (near +1.5σ)",
      "age (near +1σ)",
      "age (present)",
      undefined,
    ]);
    expect(namesOf("item")).toEqual(["#0", "#0 (extreme)", "#1"]);
  });

  test("change no bytes, even with names", () => {
    const model = trained({ names: 64 });
    const before = model.save();
    model.explain({ mood: "m0" }, "soup");
    model.top(Number.POSITIVE_INFINITY);
    expectSameBytes(model.save(), before);
  });
});
