import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { trainedAs } from "../../targets/cli/pipeline/examples.ts";
import { featuresOf, people, read, refusalOf, scratch, tableOf, trainOn } from "../cli/support.js";
import { expectSameBytes, refusal } from "../support/checks.js";

const { write } = scratch();
const sampleOf = (arbitrary) => fc.sample(arbitrary, { seed: 1, numRuns: 400 });
const stringOf = (pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 });
const featuresIn = ({ examples }) => examples.map(({ ids, values }) => ({ ids, values }));
const predicting = (model) => ({ trained: trainedAs(model), purpose: "predict" });

describe("fastText", () => {
  test("a line has the features of its text, wherever its label stands", async () => {
    const words = stringOf([..."aZ9 ,|:\"'#\té中😀", "_label_"]);
    const rows = sampleOf(fc.tuple(words, fc.constantFrom("good", "NA", "c++"), words));
    const lines = rows.map(([before, label, after]) => `${before} __label__${label} ${after}`);
    const file = await read(write("data", lines.join("\n")));
    expect(featuresIn(file)).toEqual(
      rows.map(([before, , after]) => featuresOf(`${before} ${after}`)),
    );
    expect(file.examples.map(({ label }) => label)).toEqual(rows.map(([, label]) => label));
  });

  test("a model reads plain text as its lines, blank ones too, and no table", async () => {
    const { model, notes } = await trainOn(
      write("data", "__label__a __label__c x\n__label__b y\n"),
    );
    expect(notes).toContain("line 1 has several labels");
    const texts = ["x, y", "", "1 | y", '{"x'];
    const file = await read(write("new", texts.join("\n")), {}, predicting(model));
    expect(featuresIn(file)).toEqual(texts.map((text) => featuresOf(text)));
    const table = write("new.csv", "x\n");
    expect((await refusalOf(table, {}, predicting(model))).message).toContain("--format fasttext");
    expect((await read(table, { format: "fasttext" }, predicting(model))).examples).toHaveLength(1);
  });

  test("a table whose labels have the prefix stays a table", async () => {
    const rows = "__label__a,x y\n__label__b,y z\n__label__a,x\n";
    expect((await read(write("data", rows))).notes).toContain("CSV");
    expect((await read(write("data", rows.replaceAll(",", "\t")), { label: "1" })).notes).toContain(
      "TSV",
    );
  });
});

describe("ARFF", () => {
  const HEAD =
    "% a note\n@RELATION 'a b'\n@attribute n REAL\n@attribute 'the kind' {x, 'y z'}\n@attribute s string\n@attribute class{NA,b}\n\n@data\n";

  test("dense and sparse rows have the features of their record, and their weight", async () => {
    const record = fc.record({
      n: fc.oneof(fc.constantFrom(0, "?"), fc.double({ min: -1e9, max: 1e9, noNaN: true })),
      "the kind": fc.constantFrom("x", "y z", "?"),
      s: stringOf([..."ab ,%{}'\"\\\n\té"]),
      class: fc.constantFrom("NA", "b"),
    });
    const rows = sampleOf(
      fc.tuple(record, fc.boolean(), fc.constantFrom(",", " , ", "\t"), fc.constantFrom(1, 2.5)),
    );
    const quoted = (value) =>
      /^[\w.?+-]+$/.test(value)
        ? value
        : `'${value.replace(/['\\]/g, "\\$&").replaceAll("\n", "\\n")}'`;
    const lines = rows.map(([each, isSparse, separator, weight]) => {
      const cells = Object.values(each).map(String).map(quoted);
      const pairs = cells.flatMap((cell, i) =>
        cell === ["0", "x", "''", "NA"][i] ? [] : `${i} ${cell}`,
      );
      const row = isSparse ? `{${pairs.join(", ")}}` : cells.join(separator);
      return `${row}${weight === 1 ? "" : `, {${weight}}`} % why\n%\n`;
    });
    const fields = { n: "number", "the kind": "category", s: "category", class: "ignore" };
    const file = await read(write("data", HEAD + lines.join("")), { category: ["s"] });
    expect(file.input.modelOptions.fields).toEqual(fields);
    const plain = (features) => ({
      ...features,
      values: features.values.map((value) => value + 0),
    });
    expect(file.examples).toMatchObject(
      rows.map(([each, , , weight]) => ({
        ...plain(featuresOf(each, fields)),
        label: each.class,
        weight,
      })),
    );
  });

  test("is found below a long comment", async () => {
    const path = write("data", `${"% more, and more\n".repeat(300)}${HEAD}1,x,s,b\n2,x,s,NA\n`);
    expect((await read(path)).examples).toHaveLength(2);
  });

  test("rows that end in a comma give the model of the same CSV", async () => {
    const records = people(60).map(({ city: _, ...rest }) => rest);
    const types = ["integer", "numeric", "{true,false}", "string", "{ham,spam}"];
    const head = Object.keys(records[0]).map((name, i) => `@attribute ${name} ${types[i]}\n`);
    const rows = records.map((record) => `${Object.values(record)},\n`);
    const { model } = await trainOn(
      write("data", `@relation r\n${head.join("")}@data\n${rows.join("")}`),
    );
    expectSameBytes(model.save(), (await trainOn(write("data", tableOf(records)))).model.save());
  });

  test.each([
    [`${HEAD}1,x,s,b\n1,x,s,NA\n1,x,b`, /:11: the row has 3 values, not 4/],
    [`${HEAD}1,x,s,b\n1,x,s,NA\n1,x,'s,b`, /:11: a quote is never closed/],
    [`${HEAD}1,x,s,b\n1,x,s,NA\n{4 1, 3 b}`, /:11: .* an index from 0 to 3/],
    [`${HEAD}1,x,s,b\n1,x,s,NA\n1,x,s,?`, /:11: the row has no label/],
    [`${HEAD}1,x,s,b\n1,x,s,NA\n1,w,s,b`, /:11: "the kind" has "w", which its @attribute/],
    ["@relation r\n@attribute bag relational\n", /:2: "bag" has the type "relational"/],
    ["@relation r\n@attribute a real\n@attribute a real\n", /:3: the name "a" is taken/],
    ["@relation r\n@attribute a real\n", /no @data line/],
  ])("a fault is refused with its cause: %#", async (content, cause) => {
    expect((await refusalOf(write("data", content))).message).toMatch(cause);
  });
});

describe("Vowpal Wabbit text", () => {
  test.each([
    ["1 | a:1.5 | b:2", { a: 1.5, b: 2 }],
    ["1 |u colour:red size:2 gap:NaN", { u: { colour: "red", size: 2 } }],
    ["1 | :0.5 :1.5 |v :3", { 0: 0.5, 1: 1.5, v: [3] }],
    ["1 1 0.5 |f a", { "|base": 0.5, f: { a: 1 } }],
    ["any text\t1 |f a", { f: { a: 1 } }],
    ["17\t1 'tag|f a", { f: { a: 1 } }],
  ])("%j is found and read", async (line, record) => {
    const { examples } = await read(write("data", `${line}\n${line}\n`));
    expect(examples[0]).toMatchObject({ label: true, weight: 1, ...featuresOf(record) });
  });

  test("accents stored apart from their letters get a note", async () => {
    expect((await read(write("a.vw", "1 | cafe\u0301"))).notes).toContain("stores accents apart");
  });

  test("any line has the features of its record", async () => {
    const name = fc.stringMatching(/^[a-d]{1,3}$/);
    const value = fc.oneof(
      fc.integer({ min: 1, max: 99 }).map((n) => n / -4),
      name,
    );
    const spaces = fc.dictionary(name, fc.dictionary(name, value), { minKeys: 1 });
    const records = sampleOf(spaces);
    const spell = ([space, own]) =>
      `|${space} ${Object.entries(own)
        .map((pair) => pair.join(":"))
        .join(" ")}`;
    const lines = records.map((record) => `1 ${Object.entries(record).map(spell).join(" ")}`);
    expect(featuresIn(await read(write("a.vw", lines.join("\n"))))).toEqual(
      records.map((record) => featuresOf(record)),
    );
  });

  test("a tab after the label loses nothing, a slip in a number is no word, and bars can be a table's", async () => {
    expect((await read(write("a.vw", "1\t|f a\n0\t2\t|f a"))).examples).toMatchObject([
      { label: true },
      { label: false, weight: 2 },
    ]);
    expect((await refusalOf(write("a.vw", "1 | a:1,5"))).message).toMatch(/"a:1,5" has no number/);
    const table = "1 | 12:30 | red\n0 | 13:45 | dark blue\n1 | 12:30 | red\n";
    expect((await read(write("data", table))).notes).toContain('split at "|"');
  });
});

describe("JSON Lines", () => {
  test("the objects of a list share their fields, and other items go by position", () => {
    expect(featuresOf({ items: [{ sku: "a", n: 1 }, null, { sku: "b", n: 2 }] })).toEqual(
      featuresOf({ items: { sku: ["a", "b"], n: 3 } }),
    );
    expect(featuresOf({ at: [[1, 2], true] })).toEqual(
      featuresOf({ at: { 0: { 0: 1, 1: 2 }, 1: true } }),
    );
    const loop = [];
    loop.push(loop);
    expect(refusal(() => featuresOf({ loop })).code).toBe("LIMIT_EXCEEDED");
  });

  test("a path has its own kind, unless a field has it for a name", () => {
    const fields = { "m.v": "ignore", "items.n": "category" };
    expect(featuresOf({ m: { v: 1, w: 2 }, items: [{ n: 7 }] }, fields)).toEqual(
      featuresOf({ m: { w: 2 }, items: { n: "7" } }),
    );
    expect(featuresOf({ "m.v": 5, m: { v: 1 } }, fields)).toEqual(featuresOf({ m: { v: 1 } }));
  });

  test("flags take paths, nested kinds are inferred, and a nested label is no feature", async () => {
    const records = people(40).map(({ label, note, age, income }) => ({
      m: { label, note, age },
      by: { income },
    }));
    const path = write("data", records.map((record) => JSON.stringify(record)).join("\n"));
    const flags = { label: "m.label", weight: "by.income", category: ["m.age"] };
    const { model } = await trainOn(path, flags);
    expect(model.fields).toEqual({
      "m.label": "ignore",
      "by.income": "ignore",
      "m.age": "category",
      "m.note": "text",
    });
    const { examples } = await read(path, {}, { trained: trainedAs(model) });
    expect(examples).toMatchObject(
      records.map(({ m, by }) => ({
        label: m.label,
        weight: by.income,
        ...featuresOf({ m: { note: m.note, age: `${m.age}` } }, { "m.note": "text" }),
      })),
    );
  });

  test("a nested number may be missing, and an ignored key takes its own with it", async () => {
    const lines = [1, "n/a", 3].map((n, i) =>
      JSON.stringify({ m: { n }, o: { p: "q" }, label: i % 2 }),
    );
    const { examples, input } = await read(write("data", lines.join("\n")), { ignore: ["o"] });
    expect(examples[1].ids).toEqual([]);
    expect(input.modelOptions.fields).toEqual({ "m.n": "number", o: "ignore", label: "ignore" });
  });

  test("long ids keep all their digits, in training and after it", async () => {
    const ids = sampleOf(fc.bigInt({ min: 10n ** 17n, max: 10n ** 17n + 9n })).map(String);
    const lines = ids.map((id, i) => `{"account": ${id},"x":0.12345678901234567,"label":${i % 2}}`);
    const path = write("data", lines.join("\n"));
    const expected = ids.map((account) => featuresOf({ account, x: 0.12345679 }));
    for (const flags of [{}, { category: ["account"] }]) {
      const { model } = await trainOn(path, flags);
      expect(featuresIn(await read(path, flags))).toEqual(expected);
      expect(featuresIn(await read(path, {}, predicting(model)))).toEqual(expected);
    }
  });
});
