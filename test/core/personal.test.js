import { describe, expect, test } from "vitest";
import { readStream, rowOf, sliceRows } from "../../bench/lib/data.js";
import { readEmails } from "../../bench/lib/email.js";
import { classifier, load, merge, plan, regressor, sparse } from "../../targets/entries/index.js";
import * as packed from "../../targets/entries/packed.js";
import { expectSameBytes, refusal, testWithData } from "../support/checks.js";
import { learnAll, stream, toBatch } from "../support/streams.js";

const errorOn = (model, rows) =>
  rows.filter(({ x, y }) => model.predict(x) !== y).length / rows.length;

describe("a base with a personal part", () => {
  const base = learnAll(classifier({ budget: "32KiB" }), stream(3000));
  const baseBytes = base.save();
  const own = stream(900, { seed: 2 }).map((row) => ({ ...row, y: row.y || row.ids.includes(1) }));
  const personal = (count, options) =>
    learnAll(classifier({ base, budget: 1024, ...options }), own.slice(0, count));

  test("starts as the base, and then beats it", () => {
    expect(personal(0).probability(own[0].x)).toBe(base.probability(own[0].x));
    const held = own.slice(300);
    const error = errorOn(personal(200), held);
    expect(error).toBeLessThan(0.7 * errorOn(base, held));
    expectSameBytes(base.save(), baseBytes);
  });

  test("on real mail, beats the base and a model from scratch after 20, 100 and 500 examples", () => {
    const emails = readEmails(1).map((email) => ({ ...email, x: email.body.slice(0, 1000) }));
    const shared = classifier({ budget: "32KiB" });
    for (const { x, spam } of emails.slice(0, 3000)) shared.learn(x, spam);
    const lists = ["fork-admin", "rssfeeds", "ilug-admin", "rpm-zzzlist-admin"];
    const users = lists.map((unwanted) =>
      emails
        .slice(3000)
        .filter(({ spam, sender }) => spam || lists.includes(sender))
        .map(({ x, spam, sender }) => ({ x, y: spam || sender === unwanted })),
    );
    const totalError = (modelFor) =>
      users.reduce((sum, mail) => sum + errorOn(modelFor(mail), mail.slice(-400)), 0);
    for (const count of [20, 100, 500]) {
      const trained = (options) => (mail) =>
        learnAll(classifier({ budget: 1024, ...options }), mail.slice(0, count));
      const rivals = [totalError(() => shared), totalError(trained({}))];
      expect(totalError(trained({ base: shared })), `${count} examples`).toBeLessThan(
        Math.min(...rivals),
      );
    }
  });

  test("saves only its own part, and resumes on the base or its bytes", () => {
    const saved = personal(100).save();
    expect(saved.length).toBe(plan({ base, budget: 1024 }).totalBytes);
    for (const given of [base, baseBytes]) {
      expectSameBytes(
        learnAll(load(saved, { base: given }), own.slice(100, 200)).save(),
        personal(200).save(),
      );
    }
  });

  test("uses a base's bytes in place and never writes to them", () => {
    const bytes = baseBytes.slice();
    const model = personal(100, { base: bytes });
    expect(model.base.store.bytes.buffer).toBe(bytes.buffer);
    expectSameBytes(bytes, baseBytes);
  });

  test("learns a batch as it would one by one, and explains with both parts", () => {
    const model = personal(0);
    const scores = new Float64Array(201);
    model.learnBatch(toBatch(own.slice(0, 201)), scores);
    expectSameBytes(model.save(), personal(201, { engine: "js" }).save());
    expect(1 / (1 + Math.exp(-scores[200]))).toBeCloseTo(personal(200).probability(own[200].x), 12);
    expect(personal(0).explain(own[0].x)).toEqual(base.explain(own[0].x));
    expect(model.explain(own[0].x)).not.toEqual(base.explain(own[0].x));
  });

  test("another base is refused unless the caller moves to it", () => {
    const saved = personal(100).save();
    const newer = learnAll(load(baseBytes), stream(10, { seed: 3 }));
    for (const options of [{}, { base: newer }])
      expect(refusal(() => load(saved, options)).code).toBe("BASE_MISMATCH");
    expect(refusal(() => load(baseBytes, { base })).code).toBe("BASE_MISMATCH");
    expect(
      refusal(() => load(saved, { base: classifier({ classes: ["a", "b"] }), rebase: true })).code,
    ).toBe("BASE_MISMATCH");

    const moved = load(saved, { base: newer, rebase: true }).save();
    expect(load(moved, { base: newer }).top()).toEqual(personal(100).top());
    expect(refusal(() => load(moved, { base })).code).toBe("BASE_MISMATCH");
  });

  test("a base that goes on learning, or is not a plain classifier, is refused", () => {
    const live = load(baseBytes);
    const model = classifier({ base: live });
    live.learn(["x"], true);
    expect(refusal(() => model.learn(["x"], true)).code).toBe("BASE_MISMATCH");
    expect(refusal(() => classifier({ base: regressor() })).code).toBe("INVALID_OPTION");
    expect(refusal(() => classifier({ base: personal(0) })).code).toBe("UNSUPPORTED");
  });

  test("a base that is asked about labels stays the same base", () => {
    for (const options of [{}, { labelShare: 0.2 }]) {
      const file = learnAll(classifier(options), own.slice(0, 50)).save();
      const asked = load(file);
      const before = classifier({ base: asked, budget: 1024 });
      asked.shouldAsk(own[0].x);
      const after = classifier({ base: load(asked.save()), budget: 1024 });
      for (const part of [before, after]) {
        for (const given of [file, asked.save()])
          expect(load(part.save(), { base: given }).probability("a")).toBe(part.probability("a"));
      }
    }
  });

  test("reads input as its base of the moment does, unless it was given fields", () => {
    const [byNumber, byCategory] = [{ zip: "number" }, { zip: "category" }].map((fields) => {
      const model = classifier({ fields });
      for (let i = 0; i < 400; i++) model.learn({ zip: i % 20 }, i % 2);
      return model;
    });
    const moved = (options) =>
      load(classifier({ base: byNumber, budget: 1024, ...options }).save(), {
        base: byCategory,
        rebase: true,
      });
    for (const model of [moved({ source: "mine" }), load(moved().save(), { base: byCategory })]) {
      expect(model.fields).toEqual({ zip: "category" });
      expect(model.probability({ zip: 7 })).toBe(byCategory.probability({ zip: 7 }));
    }
    expect(moved({ source: "mine" }).source).toBe("mine");
    expect(moved({ fields: { zip: "ignore" } }).fields).toEqual({ zip: "ignore" });
    expect(moved({ fields: {} }).fields).toEqual({});
  });

  test("moving in place leaves bytes that load on the new base", () => {
    const newer = learnAll(load(baseBytes), stream(10, { seed: 3 }));
    const bytes = personal(100).save();
    load(bytes, { base: newer, rebase: true, copy: false });
    expect(load(bytes, { base: newer }).examples).toBe(100);
  });

  test("takes a base's bytes on the small import path too", () => {
    const model = learnAll(packed.classifier({ base: baseBytes, budget: 1024 }), own.slice(0, 50));
    expectSameBytes(model.save(), personal(50).save());
  });

  test("takes its classes from the base, and may add its own", () => {
    const shared = classifier({ classesMax: 4 });
    for (let i = 0; i < 90; i++) shared.learn([`about ${i % 3}`], `class ${i % 3}`);
    const model = classifier({ base: shared, budget: 1024 });
    for (let i = 0; i < 40; i++)
      model.learn([i % 2 ? "mine" : "about 0"], i % 2 ? "my class" : "class 0");
    const loaded = load(model.save(), { base: shared });
    expect([["mine"], ["about 0"], ["about 2"]].map((x) => loaded.predict(x))).toEqual([
      "my class",
      "class 0",
      "class 2",
    ]);
  });
});

describe("merging", () => {
  const rows = stream(2400, { features: 300 });
  const held = stream(1500, { features: 300, seed: 2 });
  const shard = (from, to, start = classifier()) => learnAll(start, rows.slice(from, to));
  const weightOf = (model, id) => model.top(1000).find((top) => top.id === id)?.weight ?? 0;

  test("beats its average shard, and carries on like any model", () => {
    const shards = [0, 150, 300, 450].map((from) => shard(from, from + 150));
    const merged = load(merge(shards).save());
    expect(merged.examples).toBe(600);
    expect(errorOn(merged, held)).toBeLessThan(
      shards.reduce((sum, model) => sum + errorOn(model, held), 0) / 4,
    );
    const before = errorOn(merged, held);
    expect(errorOn(shard(600, 2400, merged), held)).toBeLessThan(before);
  });

  testWithData("four shards of urls beat each one, and come within 1.5 points of one model", () => {
    const urls = readStream("urls");
    const trained = (from, to) => {
      const model = classifier();
      model.learnBatch(sliceRows(urls, from, to));
      return model;
    };
    const last = urls.labels
      .slice(40000)
      .map((y, i) => ({ x: sparse(...rowOf(urls, 40000 + i)), y: y === 1 }));
    const shards = [0, 10000, 20000, 30000].map((from) => trained(from, from + 10000));
    const error = errorOn(merge(shards), last);
    expect(error).toBeLessThan(errorOn(trained(0, 40000), last) + 0.015);
    expect(error).toBeLessThan(Math.min(...shards.map((model) => errorOn(model, last))));
  });

  test("a model of a few examples leaves a long-trained one as it was", () => {
    const wide = (count, seed) =>
      stream(count, { seed }).map(({ ids, y }) => ({ x: sparse(ids), y }));
    const old = learnAll(classifier({ budget: 2048 }), wide(8000, 1));
    for (const count of [1, 7]) {
      const merged = merge([old, learnAll(classifier({ budget: 2048 }), wide(count, 2))]);
      for (const { x } of wide(200, 3))
        expect(merged.probability(x)).toBeCloseTo(old.probability(x), 1);
    }
  });

  test("weighs each model by its examples, and an ancestor's once", () => {
    const ancestor = shard(0, 1000);
    const [small, large] = [
      shard(1000, 1100, load(ancestor.save())),
      shard(1100, 2000, load(ancestor.save())),
    ];
    const merged = merge([small, large], { ancestor });
    expect(merged.examples).toBe(2000);
    for (const { id } of large.top(5)) {
      expect(
        Math.abs(weightOf(merged, id) - 0.1 * weightOf(small, id) - 0.9 * weightOf(large, id)),
      ).toBeLessThan(1 / 64);
    }
    const unchanged = merge([ancestor, ancestor, ancestor], { ancestor });
    expect([unchanged.examples, unchanged.top(50)]).toEqual([1000, ancestor.top(50)]);
    // A cell holds its feature's sum of squares too, which a threefold count would raise.
    const cellsOf = (model) => model.store.parts.tableWeights.slice().sort();
    expect(cellsOf(unchanged)).toEqual(cellsOf(ancestor));
  });

  test("keeps names, numeric columns and many classes", () => {
    const models = [0, 1].map((offset) => {
      const model = classifier({ classes: ["low", "middle", "high"], names: true });
      for (let i = offset; i < 1800; i += 2) {
        const level = (i * 37) % 99;
        model.learn({ pressure: 1000 + level }, model.classes[Math.floor(level / 33)]);
      }
      return model;
    });
    const merged = load(merge(models).save());
    expect([1005, 1050, 1095].map((pressure) => merged.predict({ pressure }))).toEqual(
      merged.classes,
    );
    expect(merged.top(1)[0].name).toBe("pressure");
  });

  test.each([
    [{ seed: 2 }, /seeds/],
    [{ budget: "4KiB" }, /shapes/],
    [{ method: "awm" }, /methods/],
    [{ rate: 2 }, /rate/],
    [{ classes: ["a", "b"] }, /classes/],
  ])("refuses a model with %j", (options, message) => {
    expect(refusal(() => merge([classifier(), classifier(options)]))).toMatchObject({
      code: "MODEL_MISMATCH",
      message: expect.stringMatching(message),
    });
  });

  test("refuses an option that it does not have, and parts whose base has learned since", () => {
    expect(refusal(() => merge([shard(0, 5)], { ancester: shard(0, 1) }))).toMatchObject({
      code: "INVALID_OPTION",
      message: expect.stringContaining("ancester"),
    });
    const base = shard(0, 5);
    const parts = [0, 1].map(() => classifier({ base, budget: 1024 }));
    expect(merge(parts).examples).toBe(0);
    shard(5, 6, base);
    expect(refusal(() => merge(parts)).code).toBe("BASE_MISMATCH");
  });

  test("refuses a false ancestor, an empty list and a method that cannot merge", () => {
    expect(refusal(() => merge([shard(0, 5)], { ancestor: shard(0, 10) })).code).toBe(
      "MODEL_MISMATCH",
    );
    expect(refusal(() => merge([])).code).toBe("INVALID_OPTION");
    expect(refusal(() => merge([classifier({ method: "truncation" })])).code).toBe("UNSUPPORTED");
  });
});
