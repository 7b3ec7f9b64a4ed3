import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../src/structures/random.ts";
import { trainedAs } from "../../targets/cli/pipeline/examples.ts";
import { featuresOf, people, read, refusalOf, scratch, tableOf, trainOn } from "../cli/support.js";
import { expectSameBytes } from "../support/checks.js";

const { write } = scratch();
const random = new Random(1);
const pick = (items) => items[random.below(items.length)];
const rowsOf = (count, rowOf) => Array.from({ length: count }, (_, i) => rowOf(i));
const predicting = (model) => ({ trained: trainedAs(model), purpose: "predict" });

test.each([
  ["postal codes", "category", () => pick(["01034", "20095", "80331", "90402", "50667"])],
  ["long ids", "category", () => `73000000000000010${random.below(9)}`],
  ["ages with one slip", "number", (i) => (i === 7 ? "05" : 5 + random.below(80))],
  ["zeros and a few fractions", "number", (i) => (i % 12 ? 0 : 0.25)],
  ["addresses", "text", (i) => `https://w${i % 50}.example/${pick(["docs", "login"])}/${i}`],
  ["short queries", "text", (i) => `${pick(["crisp", "cold", "burnt"])} item${i}`],
  ["emoji", "text", () => rowsOf(4, () => pick([..."🌧🔑🥄🍰🚲📎🎈🌞"])).join("")],
  ["tokens that share nothing", "category", (i) => `k${i}x`],
  ["a few cities", "category", () => pick(["New York", "New Delhi", "Oslo"])],
  ["times of day", "date", (i) => `${i % 24}:30`],
  ["days as eight digits", "date", (i) => 20240101 + (i % 28)],
  ["one day in either order", "category", (i) => `1/1/2024 ${i % 24}:00`],
  ["the rows' numbers", "ignore", (i) => i + 1],
  ["years", "number", (i) => 1800 + i],
])("a column of %s is read as %s", async (_, kind, cellOf) => {
  const records = rowsOf(200, (i) => ({ it: cellOf(i), x: i % 7, label: i % 2 }));
  const { input } = await read(write("data.csv", tableOf(records)));
  expect(input.modelOptions.fields.it).toBe(kind);
});

test("a counter is left out with a note, unless it is asked for or is all there is", async () => {
  const records = rowsOf(30, (i) => ({ userId: 500 + ((7 * i) % 30), x: i % 4, label: i % 2 }));
  const path = write("data.csv", tableOf(records));
  expect((await read(path)).notes).toMatch(/"userId" numbers the rows.*--number userId/);
  for (const flags of [{ number: ["userId"] }, { ignore: ["x"] }]) {
    expect((await read(path, flags)).input.modelOptions.fields.userId).toBe("number");
  }
});

test("a column that fills up after the sample is typed by its values", async () => {
  const records = rowsOf(10_050, (i) => ({
    n: i > 10_000 ? i / 4 : undefined,
    note: i > 10_000 ? `so it goes ${i}` : undefined,
    a: i % 3,
    label: i % 2,
  }));
  for (const content of [
    tableOf(records),
    records.map((each) => JSON.stringify(each)).join("\n"),
  ]) {
    const { input } = await read(write("data", content));
    expect(input.modelOptions.fields).toMatchObject({ n: "number", note: "text" });
  }
});

test("a key that comes late is not taken for the label", async () => {
  const lines = rowsOf(10_010, (i) =>
    JSON.stringify({ x: i % 97, won: i % 2, ...(i > 10_000 && { late: "a" }) }),
  );
  expect((await read(write("data", lines.join("\n")))).input.modelOptions.source.label).toBe("won");
});

test("a bad number is not met with a flag that its model would refuse", async () => {
  const { model } = await trainOn(write("data.csv", "n,label\n1,0\n2,1\n"));
  const { message } = await refusalOf(write("new.csv", "n\nsome\n"), {}, predicting(model));
  expect(message).toMatch(/give a number or --skip-bad-rows$/);
});

test("a key beyond the look ahead gets a note whose flag works, and a slip is refused", async () => {
  const padded = `{"a":1,"label":1}${" ".repeat(500_000)}\n`;
  const path = write("data", `${padded.repeat(18)}{"note":"a b","label":0}\n`);
  expect((await read(path)).notes).toMatch(/"note" first appears .* --text note/);
  const { examples } = await read(path, { text: ["note"] });
  expect(examples[18]).toMatchObject(featuresOf({ note: "a b" }, { note: "text" }));
  expect((await refusalOf(write("data", padded), { text: ["noet"] })).code).toBe("INVALID_OPTION");
});

test("rows with a name that the header lacks give the model of the clean file", async () => {
  const [head, ...rows] = tableOf(people(40)).trimEnd().split("\n");
  const named = (some) => `${head}\n${some.map((row, i) => `"r${i}",${row}\n`).join("")}`;
  const clean = (await trainOn(write("data", tableOf(people(40))))).model.save();
  for (const content of [named(rows), named(rows.slice(0, 20)) + named(rows.slice(20))]) {
    expectSameBytes((await trainOn(write("data", content))).model.save(), clean);
  }
});

test("quotes may be escaped by backslashes, and a cell may still end in one", async () => {
  const unit = fc.constantFrom("a", "bc", " ", ",", '"', "\\");
  const texts = fc.sample(fc.string({ unit, maxLength: 8 }), { seed: 1, numRuns: 500 });
  const spellings = [
    (text) => text.replace(/["\\]/g, "\\$&"),
    (text) => text.replaceAll('"', '""'),
  ];
  for (const escaped of spellings) {
    const rows = texts.map((text, i) => `"${i % 2}","${escaped(text)}"`);
    const path = write("data.csv", `label,text\n${rows.join("\n")}`);
    for (const engine of ["wasm", "js"]) {
      const { examples } = await read(path, { text: ["text"], engine });
      expect(examples).toMatchObject(texts.map((text) => featuresOf({ text }, { text: "text" })));
    }
  }
});

test("a named class is never missing, also for the model that has it", async () => {
  const records = rowsOf(30, (i) => ({ visits: i % 3, label: ["EU", "NA", "APAC"][i % 3] }));
  for (const content of [
    tableOf(records),
    records.map((each) => JSON.stringify(each)).join("\n"),
  ]) {
    const path = write("data", content);
    expect((await refusalOf(path)).message).toMatch(/no label.*called NA.*--classes/);
    const { model } = await trainOn(path, { classes: ["EU", "NA", "APAC"] });
    expect((await read(path, {}, { trained: trainedAs(model) })).examples[1].label).toBe("NA");
  }
});

test("long ids stay apart as labels too, and a label beyond any number is a bad row", async () => {
  const ids = ["730000000000000101", "730000000000000102"];
  for (const content of [
    `x,label\n1,${ids[0]}\n2,${ids[1]}`,
    ids.map((id) => `{"x":1,"label":${id}}`).join("\n"),
  ]) {
    const path = write("data", content);
    expect((await trainOn(path)).model.classes).toEqual(ids);
    expect((await read(path, { regression: true })).examples[0].label).toBe(Number(ids[0]));
  }
  const huge = write("data", '{"x":1,"label":2}\n{"x":1,"label":3}\n{"x":1,"label":1e999}');
  expect((await refusalOf(huge)).message).toMatch(/:3: the label is Infinity/);
});

test("a category that the model knows in another letter case gets a note", async () => {
  const records = rowsOf(40, (i) => ({ city: i % 2 ? "Lyon" : "McAllen", label: i % 2 }));
  const { model } = await trainOn(write("data.csv", tableOf(records)));
  const notesOn = async (city) =>
    (await read(write("new.csv", `city\n${city}\n`), {}, predicting(model))).notes;
  expect(await notesOn("LYON")).toContain('has "LYON", but the model knows "Lyon"');
  expect(await notesOn("mcallen")).toContain('the model knows "McAllen"');
  expect(await notesOn("Lyon\nOslo")).not.toContain("note:");
});

test("a row of empty cells is predicted, also when it comes first", async () => {
  const linesOf = async (training, content) => {
    const { model } = await trainOn(write("data.csv", training));
    const { examples } = await read(write("new.csv", content), {}, predicting(model));
    return examples.map(({ line }) => line);
  };
  expect(await linesOf("a,label\nx,0\ny,1\n", 'a\n""\nx\n\n""\nNA\n')).toEqual([2, 3, 5, 6]);
  expect(await linesOf("a,b,label\nx,1,0\ny,2,1\n", "a,b\n,\nx,1\n,\n")).toEqual([2, 3, 4]);
});

test("targets that never repeat are not taken for sorted, and classes in runs are", async () => {
  const notesOn = async (labels, flags) =>
    (await read(write("data.csv", tableOf(labels.map((label) => ({ x: 1, label })))), flags)).notes;
  expect(
    await notesOn([5.5, 1.2, 7.9, 3.3, 9.1, 0.4, 6.6, 2.8], { regression: true }),
  ).not.toContain("sorted");
  expect(await notesOn([..."bbbbaaaacccc"])).toContain("sorted by label");
});

test("a limit is named, not met with advice that cannot help", async () => {
  for (const delimiter of [",", "\t"]) {
    const wide = write(
      "data",
      `${`a${delimiter}`.repeat(140_000)}y\n${`1${delimiter}`.repeat(140_000)}1\n`,
    );
    expect((await refusalOf(wide)).message).toContain("limit of 131072");
  }
  const many = write("data.csv", tableOf(rowsOf(4100, (i) => ({ x: 1, label: `c${i}` }))));
  for (const flags of [{}, { classesMax: 4096 }]) {
    const { message } = await refusalOf(many, flags);
    expect(message).toContain("limit of 4096 classes");
    expect(message).not.toContain("--classes-max");
  }
});
