import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { classifier, load, sparse, text } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { toBatch } from "../support/streams.js";

const featuresOf = (input, options) => classifier(options).explain(input);
const namesOf = (input, options) =>
  featuresOf(input, options)
    .map(({ name }) => name)
    .sort();

function bytesAfter(input) {
  const model = classifier();
  model.learn(input, true);
  return model.save();
}

describe("sparse input", () => {
  const pairs = fc.array(
    fc.tuple(fc.oneof(fc.nat(20), fc.nat(2 ** 32 - 1)), fc.integer({ min: -3, max: 3 })),
    { maxLength: 300, size: "max" },
  );
  const summed = (list) => {
    const sums = new Map();
    for (const [id, value] of list) sums.set(id, (sums.get(id) ?? 0) + value);
    return [...sums].filter(([, value]) => value !== 0).sort(([a], [b]) => a - b);
  };
  const asRow = (list) => ({
    ids: list.map(([id]) => id),
    values: list.map(([, value]) => value),
    y: list.length % 2,
  });

  test("order, repeats and zeros do not matter", () => {
    const same = (list) => {
      const { ids, values } = asRow(list);
      expect(featuresOf(sparse(ids, values)).map(({ id, value }) => [id, value])).toEqual(
        summed(list),
      );
    };
    fc.assert(fc.property(pairs, same), { seed: 1 });
  });

  test("nor do they in a batch, on either engine", () => {
    const tidyOrNot = fc.oneof({ weight: 5, arbitrary: pairs.map(summed) }, pairs);
    const same = (lists, engine) => {
      const rows = lists.map(asRow);
      const [batched, single] = [classifier({ engine }), classifier({ engine: "js" })];
      batched.learnBatch(toBatch(rows));
      for (const { ids, values, y } of rows) single.learn(sparse(ids, values), y);
      expectSameBytes(batched.save(), single.save());
    };
    const repeatAt = (at) => [
      [Array.from({ length: 9 }, (_, i) => [i > at ? i - 1 : i, 2])],
      "wasm",
    ];
    const examples = [0, 3, 4, 7].map(repeatAt);
    fc.assert(
      fc.property(fc.array(tidyOrNot, { maxLength: 5 }), fc.constantFrom("wasm", "js"), same),
      { seed: 1, examples },
    );
  });

  test("typed arrays are read at the call, and never written to", () => {
    const example = sparse(Uint32Array.of(1, 2), Float32Array.of(1, 1));
    example.ids.set([9, 4]);
    expectSameBytes(bytesAfter(example), bytesAfter(sparse([4, 9])));
    expect([...example.ids]).toEqual([9, 4]);
  });

  test.each([
    [[-1], [1], /ids\[0\] is -1/],
    [[1.5], [1], /ids\[0\] is 1.5/],
    [[2 ** 32], [1], /ids\[0\]/],
    [[1, 2], [1], /2 ids/],
    [[1], ["1"], /values\[0\] is "1"/],
    [[1], [1e39], /values\[0\] is 1e\+39/],
    [undefined, undefined, /ids is undefined/],
  ])("sparse(%j, %j) is refused", (ids, values, message) => {
    expect(refusal(() => sparse(ids, values)).message).toMatch(message);
  });

  test("a batch whose offsets or lengths disagree is refused", () => {
    const model = classifier();
    const good = { ids: [1, 2, 3], offsets: [0, 2, 3], labels: [1, 0] };
    for (const change of [
      { offsets: [0, 2] },
      { offsets: [0, 3, 2] },
      { offsets: [0, 2, 4] },
      { weights: [1] },
      { labels: 1 },
    ]) {
      expect(refusal(() => model.learnBatch({ ...good, ...change })).code).toBe("INVALID_EXAMPLE");
    }
    expect(refusal(() => model.learnBatch(good, new Float64Array(1))).code).toBe("INVALID_OPTION");
    expect(model.examples).toBe(0);
  });

  test("131,072 features are learned and one more is refused", () => {
    const ids = Uint32Array.from({ length: 131073 }, (_, i) => i);
    const model = classifier();
    model.learn(sparse(ids.subarray(1)), true);
    const tooMany = [
      () => sparse(ids),
      () => model.learn(Array.from(ids, String), true),
      () => model.learnBatch({ ids, offsets: [0, ids.length], labels: [1] }),
    ];
    for (const call of tooMany) expect(refusal(call).code).toBe("LIMIT_EXCEEDED");
    expect(model.examples).toBe(1);
  });
});

describe("records", () => {
  test("each kind of value is named in its own way", () => {
    const record = {
      subject: text("Win a prize"),
      country: "NZ",
      hour: 23,
      paid: false,
      tags: ["x", "y"],
      at: { lat: 2 },
      v: [0, 5],
      none: null,
    };
    expect(namesOf(record)).toEqual([
      "at.lat",
      "country=NZ",
      "hour",
      "paid=false",
      "subject:a",
      "subject:prize",
      "subject:win",
      "tags=x",
      "tags=y",
      "v.0",
      "v.1",
    ]);
  });

  test("the order of fields does not matter", () => {
    expectSameBytes(bytesAfter({ a: 1, b: "c" }), bytesAfter({ b: "c", a: 1 }));
  });

  test("features that are spelled alike stay apart", () => {
    const alike = [
      { a: "b=c" },
      { "a=b": "c" },
      { "a=b=c": 1 },
      { a: text("b") },
      { a: "b" },
      { a: { b: 1 } },
      { "a.b": 1 },
      { ab: 1 },
      { a: 1 },
      { a: "1" },
      { a: "" },
    ];
    expect(new Set(alike.map((record) => featuresOf(record)[0].id)).size).toBe(alike.length);
  });

  test("names from Object.prototype are ordinary strings", () => {
    const words = ["constructor", "__proto__", "toString"];
    const model = classifier({
      classes: words,
      names: true,
      fields: JSON.parse('{"__proto__": "text"}'),
    });
    for (let i = 0; i < 30; i++) {
      model.learn([words[i % 3]], words[i % 3]);
      model.learn(JSON.parse(`{"__proto__": "${words[i % 3]}", "constructor": 1}`), words[i % 3]);
    }
    const loaded = load(model.save());
    expect(words.map((word) => loaded.predict([word]))).toEqual(words);
    expect([...loaded.probabilities(["__proto__"]).keys()]).toEqual(words);
    expect(loaded.top(20, "toString").map(({ name }) => name)).toContain("__proto__:tostring");
  });

  test("the fields option overrides types, and is saved", () => {
    const { fields } = load(
      classifier({ fields: { zip: "category", age: "number", note: "text", id: "ignore" } }).save(),
    );
    expect(namesOf({ zip: 1010, age: " 39", note: "Hi there", id: 7 }, { fields })).toEqual([
      "age",
      "note:hi",
      "note:there",
      "zip=1010",
    ]);
    expect(refusal(() => namesOf({ age: "old" }, { fields })).message).toMatch(/"age" is "old"/);
  });

  test("what has no reading is refused by name", () => {
    const loop = {};
    loop.self = loop;
    expect(refusal(() => namesOf({ when: new Date(Number.NaN) })).message).toMatch(/field "when"/);
    expect(refusal(() => namesOf({ price: Number.NaN })).message).toMatch(/"price" is NaN/);
    expect(refusal(() => namesOf(["a", 1])).message).toMatch(/item 1/);
    expect(refusal(() => namesOf(loop)).code).toBe("LIMIT_EXCEEDED");
    for (const input of [new Map(), 5, undefined])
      expect(refusal(() => namesOf(input)).code).toBe("INVALID_EXAMPLE");
  });
});

describe("text", () => {
  test.each([
    ["Win £100, NOW!", ["100", "now", "win", "£"]],
    ["Привет, МИР Ёж", ["мир", "привет", "ёж"]],
    ["ÉCOLE Łódź ΟΔΟΣ οδος", ["école", "łódź", "οδοσ"]],
    ["中文字。", ["中", "中文", "字", "文", "文字"]],
    ["ok👍🏽❤️", ["ok", "❤", "🏽", "👍"]],
    ["ＡＢ１ 한국어 مرحبا،", ["ab1", "مرحبا", "한국어"]],
    ["", []],
  ])("%s", (content, words) => {
    expect(namesOf(text(content))).toEqual(words);
  });

  test("words are the tokens of the same spelling", () => {
    expectSameBytes(bytesAfter(text("Win, win a PRIZE")), bytesAfter(["a", "win", "prize", "win"]));
    const same = (content) => {
      const words = featuresOf(text(content));
      expect(featuresOf(words.map(({ name }) => name)).map(({ id }) => id)).toEqual(
        words.map(({ id }) => id),
      );
    };
    fc.assert(fc.property(fc.string({ unit: "binary" }), same), { seed: 1 });
  });
});
