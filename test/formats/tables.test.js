import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { TableReader } from "../../src/formats/table.ts";
import { trainedAs } from "../../targets/cli/pipeline/examples.ts";
import { shuffled } from "../../targets/cli/pipeline/rows/shuffle.ts";
import { featuresOf, people, read, refusalOf, scratch, tableOf, trainOn } from "../cli/support.js";
import { expectSameBytes } from "../support/checks.js";

const { write } = scratch();
const records = people(60);
const csv = tableOf(records);
const edited = (change, delimiter) =>
  tableOf(
    records.map((record, i) => ({ ...record, ...change(record, i) })),
    delimiter,
  );
const bytesOf = async (content, flags) =>
  (await trainOn(write("data", content), flags)).model.save();

test("columns are inferred, said and saved, and top features are named", async () => {
  const { model, notes } = await trainOn(write("data", csv));
  expect(notes).toContain(
    "CSV with a header\n  label: label\n  number: age, income\n  category: city, member\n  text: note\n",
  );
  expect(model.fields).toMatchObject({ age: "number", note: "text", label: "ignore" });
  expect(model.classes).toEqual(["ham", "spam"]);
  expect(model.top(8).map(({ name }) => name)).toContain("note:prize");
});

test.each([
  ["a byte-order mark", `\ufeff${csv}`],
  ["UTF-16 with tabs", Buffer.from(`\ufeff${tableOf(records, "\t")}`, "utf16le")],
  ["a Western code page", Buffer.from(csv, "latin1")],
  ["accents apart from their letters", csv.normalize("NFD")],
  ["CRLF", csv.replaceAll("\n", "\r\n")],
  ["CR", csv.replaceAll("\n", "\r")],
  ["empty rows, and no last line end", csv.replaceAll("\n", "\n,,,,,\n\n").trimEnd()],
  ["a delimiter after each row", csv.replaceAll("\n", ",\n")],
  ["spaces around cells", tableOf(records, " , ")],
  ["every cell quoted", csv.replace(/[^,\n]+/g, '"$&"')],
  ["quoted line breaks", edited(({ note }) => ({ note: `"${note.replaceAll(" ", "\r\n\n")}"` }))],
  ["a title", `Sales report,,,,,\n# exported today\n\n${csv}`],
  ["a line that names the delimiter", `sep=|\n${tableOf(records, "|")}`],
  ["decimal commas", tableOf(records, ";").replaceAll(".", ",")],
  ["thousands points", edited((row) => ({ income: row.income.toLocaleString("de") }), ";")],
  ["currency", edited(({ income }) => ({ income: `"$${income.toLocaleString("en")}"` }))],
  ["booleans in capitals", edited(({ member }) => ({ member: String(member).toUpperCase() }))],
  [
    "labels spelled otherwise",
    edited(({ label }, i) => i % 7 || { label: ` ${label.toUpperCase()}.` }),
  ],
  [
    "row numbers",
    csv.replace(/^(?=.)/gm, (_, at) => `${at ? csv.slice(0, at).split("\n").length : ""},`),
  ],
  ["its header twice", tableOf(records.slice(0, 30)) + tableOf(records.slice(30))],
  ["JSON Lines", records.map((record) => JSON.stringify(record)).join("\n")],
])("a file with %s gives the model of the clean one", async (_, content) => {
  const clean = await bytesOf(csv);
  expectSameBytes(await bytesOf(content), clean);
  expectSameBytes(await bytesOf(content, { engine: "js" }), clean);
});

test("every way to write a missing value is the same", async () => {
  const missing = (mark) => bytesOf(edited((_, i) => i % 4 || { age: mark, city: mark }));
  for (const mark of ["?", "NA", "n/a", "NaN"])
    expectSameBytes(await missing(mark), await missing(""));
});

test("a model does not depend on where the chunks of a long file end", async () => {
  const long = tableOf(people(6000));
  expectSameBytes(await bytesOf(long.replaceAll("\n", "   \r\n")), await bytesOf(long));
});

test.each([
  [
    "a word among numbers",
    edited((_, i) => i !== 4 || { age: "old" }),
    /:6: column "age" has "old"/,
  ],
  ["a long row", `${csv}1,2,a,b,c,ham,x\n`, /:62: the row has 7 cells, not 6/],
  ["a short row", `${csv}1,2\n`, /:62: the row has 2 cells, not 6/],
  ["an open quote", edited((_, i) => i !== 4 || { note: '"so' }), /:6: the quote .* never closed/],
  ["no label", edited((_, i) => i !== 4 || { label: "" }), /:6: the row has no label/],
  ["a doubtful comma", edited(() => ({ income: "1,234" }), ";"), /:2: "1,234" may be .* --decimal/],
  ["a doubtful point", edited(() => ({ income: "1.234" }), ";"), /:2: "1.234" may be .* --decimal/],
  ["a doubtful header", "a,b\nc,d\ne,f\n", /--header or --no-header/],
  ["a quantity to predict", edited(({ income }) => ({ label: income })), /--regression/],
  ["one class", edited(() => ({ label: "ham" })), /only label found is "ham"/],
  ["Cyrillic", Buffer.from("a,y\n\xef\xf0\xe8\xe2\xe5\xf2,1\n", "latin1"), /--encoding/],
  ["a JSON array", JSON.stringify(records), /one JSON array/],
  ["broken JSON", '{"a":1,"y":1}\n{"a":', /:2: the line is not JSON/],
  ["a spreadsheet's bytes", "PK\x03\x04....", /save it as CSV/],
  ["nothing", "\n\n", /is empty/],
])("a file with %s is refused with the cause", async (_, content, cause) => {
  expect((await refusalOf(write("data", content))).message).toMatch(cause);
});

test("flags settle what is in doubt", async () => {
  const valuesWith = async (decimal) =>
    (await read(write("data", "a;y\n1,234;1\n"), { decimal })).examples[0].values;
  expect([await valuesWith("point"), await valuesWith("comma")]).toEqual([
    [1234],
    [Math.fround(1.234)],
  ]);
  const cyrillic = Buffer.from("a,y\n\xef\xf0\xe8\xe2\xe5\xf2,1\n", "latin1");
  const { examples } = await read(write("data", cyrillic), { encoding: "windows-1251" });
  expect(examples[0]).toMatchObject(featuresOf({ a: "привет" }, {}));
  const flags = { label: "4", ignore: ["Label", "note"], category: ["1"], weight: "income" };
  const chosen = await read(write("data", csv), flags);
  expect(chosen.examples[0]).toMatchObject({ label: true, weight: 4000.25 });
  expect(chosen.examples[0]).toMatchObject(featuresOf({ age: "18", city: "Zürich" }, {}));
});

test("stray quotes in TSV swallow no row", async () => {
  const rows = ['ham\t"Go on', 'spam\t"Win" he said', 'ham\tso it ends"', 'spam\t"'];
  const { examples } = await read(write("data", rows.join("\n")), { label: "1" });
  expect(examples.map(({ label }) => label)).toEqual(["ham", "spam", "ham", "spam"]);
});

test("both engines give any row the features that the library gives its record", async () => {
  const pieces = [..."aZ09$ ,;\"'.\t\né中", "true", "FALSE", "NA", "?", "null", "__proto__"];
  const words = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 });
  const number = fc.oneof(
    fc.integer(),
    fc.double({ min: -1e9, max: 1e9, noNaN: true }),
    fc.constant("?"),
  );
  const record = fc.record({
    n: number,
    m: number,
    c: words,
    constructor: words,
    t: words,
    y: fc.nat(1),
  });
  const fields = {
    n: "number",
    m: "number",
    c: "category",
    constructor: "category",
    t: "text",
    y: "ignore",
  };
  const quoted = (cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const rows = fc.sample(record, { seed: 1, numRuns: 1500 });
  rows.push({ ...rows[0], t: Array.from({ length: 500 }, (_, i) => `w${i % 300}`).join(" ") });
  const lines = [
    Object.keys(fields),
    ...rows.map((row) => Object.values(row).map(String).map(quoted)),
  ];
  const path = write("data.csv", lines.join("\n"));
  for (const engine of ["wasm", "js"]) {
    const flags = { engine, number: ["n", "m"], category: ["c", "constructor"], text: ["t"] };
    const { examples } = await read(path, flags);
    expect(examples.map(({ ids, values }) => ({ ids, values }))).toEqual(
      rows.map((row) => featuresOf(row, fields)),
    );
  }
});

test("a trained model finds its columns in any order, and misses none silently", async () => {
  const { model } = await trainOn(write("data", csv));
  const reading = { trained: trainedAs(model), purpose: "predict" };
  const others = records.map(({ label: _, age, ...rest }) => ({ extra: "x", ...rest, AGE: age }));
  const { examples, notes } = await read(write("other", tableOf(others)), {}, reading);
  expect(examples).toMatchObject(records.map((record) => featuresOf(record, model.fields)));
  expect(notes).toContain("not in the model: extra");
  const lacking = write("other", tableOf(records.map(({ city: _, ...rest }) => rest)));
  expect((await refusalOf(lacking, {}, reading)).message).toMatch(/needs the columns city/);
  const libsvm = await refusalOf(write("other", "1 1:1"), {}, reading);
  expect(libsvm.code).toBe("MODEL_MISMATCH");
});

test("a wide table with no header costs few bytes, and needs no label to be predicted", async () => {
  const cells = (i) => Array.from({ length: 900 }, (_, j) => (i * j) % 7);
  const rows = Array.from({ length: 12 }, (_, i) => [i % 2 ? "a" : "b", ...cells(i)]);
  const { model } = await trainOn(write("data", rows.join("\n")), { label: "1" });
  expect(model.memory().parts.fields).toBeLessThan(100);
  const reading = { trained: trainedAs(model), purpose: "predict" };
  const { examples } = await read(write("other", cells(3).join()), {}, reading);
  const record = Object.fromEntries(cells(3).map((value, j) => [`c${j + 2}`, String(value)]));
  expect(examples).toMatchObject([featuresOf(record, model.fields)]);
});

test("Vowpal Wabbit lines have the features of the same record", async () => {
  const lines = "1 2 'tag|a:2 x y:0.5 |b x | bare\n-1 tag| z:3";
  const { examples } = await read(write("data", lines));
  expect(examples).toMatchObject([
    { label: true, weight: 2, ...featuresOf({ a: { x: 2, y: 1 }, b: { x: 1 }, bare: 1 }, {}) },
    { label: false, weight: 1, ...featuresOf({ z: 3 }, {}) },
  ]);
});

test("0/1, -1/+1 and booleans give the same bytes, and a late third label is refused", async () => {
  const spelled = (no, yes) => edited(({ label }) => ({ label: label === "spam" ? yes : no }));
  expectSameBytes(await bytesOf(spelled("-1", "+1")), await bytesOf(spelled(0, 1)));
  expectSameBytes(await bytesOf(spelled("False", "True")), await bytesOf(spelled(0, 1)));
  const late = write("data", `x,y\n${"1,0\n2,1\n".repeat(5001)}3,maybe\n`);
  expect((await refusalOf(late)).message).toMatch(/:10004: the label "maybe" .* --classes/);
  expect((await trainOn(late, { classesMax: 3 })).model.classes).toEqual([0, 1, "maybe"]);
});

test("a sorted file is warned of, has all its classes found, and can be shuffled", async () => {
  const path = write("data", `x,y\n${"1,__proto__\n".repeat(10_001)}${"2,b\n".repeat(99)}3,c\n3,c`);
  const sorted = await read(path);
  expect(sorted.notes).toMatch(/sorted by label.*--shuffle/);
  expect(sorted.input.modelOptions.classes).toEqual(["__proto__", "b", "c"]);
  expect((await read(write("mixed", csv))).notes).not.toContain("warning");
  const order = async (shuffleSeed) =>
    (await read(write("mixed", csv), { shuffle: true, shuffleSeed })).examples.map(
      ({ line }) => line,
    );
  expect(await order(1)).toEqual(await order(1));
  expect(await order(1)).not.toEqual(await order(2));
  expect((await order(1)).sort((a, b) => a - b)).toEqual(records.map((_, i) => i + 2));
});

test("a shuffle through the disk has the order of one in memory", async () => {
  const blocks = Array.from({ length: 5 }, (_, block) =>
    Array.from({ length: 200 }, (_, i) => ({ text: `é\n${i}`, line: 200 * block + i })),
  );
  const all = async (heldBytesMax) => {
    const rows = [];
    for await (const some of shuffled(blocks, 7, heldBytesMax)) rows.push(...some);
    return rows;
  };
  expect(await all(40_000)).toHaveLength(1000);
  expect(await all(40_000)).toEqual(await all(1e9));
});

test("the names of a very wide row cost at most one reading of it", async () => {
  const rows = [0, 1, 0, 1].map((label) => `${"1,".repeat(30_000)}${label}`);
  const namesOf = vi.spyOn(TableReader.prototype, "namesOf");
  const { model } = await trainOn(write("data", rows.join("\n")));
  expect(model.examples).toBe(4);
  expect(namesOf.mock.calls.length).toBeLessThanOrEqual(rows.length);
  namesOf.mockRestore();
});
