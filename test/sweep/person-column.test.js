import { expect, test } from "vitest";
import { openExamples } from "../../targets/cli/pipeline/examples.ts";
import { read, refusalOf, scratch, tableOf, withNotes } from "../cli/support.js";

const { write } = scratch();
const NAMES = ["007", "7", "Ada", ""];
const records = Array.from({ length: 40 }, (_, i) => ({ x: i % 7, won: i % 2, who: NAMES[i % 4] }));
const FILES = {
  "a.csv": tableOf(records),
  "a.tsv": tableOf(records, "\t"),
  "a.jsonl": records.map((record) => JSON.stringify(record)).join("\n"),
};

test.each(Object.keys(FILES))(
  "in %s, the column of --by is neither label nor feature",
  async (name) => {
    const path = write(name, FILES[name]);
    const { examples } = await read(path, { by: "who" });
    expect(examples).toEqual((await read(path, { ignore: ["who"], label: "won" })).examples);
    const people = [];
    await withNotes(async () => {
      const input = await openExamples(path, { by: "3" });
      for await (const batch of input.batches()) people.push(...input.peopleOf(batch));
    });
    expect(people).toEqual(records.map(({ who }) => who || undefined));
  },
);

test.each([
  [{ by: "user" }, '--by is "user"'],
  [{ by: "who", label: "who" }, "no other role"],
  [{ by: "who", category: ["who"] }, "no other role"],
])("%j is refused", async (flags, message) => {
  expect((await refusalOf(write("a.csv", FILES["a.csv"]), flags)).message).toContain(message);
});

test("a format without columns is refused", async () => {
  const { message } = await refusalOf(write("a.libsvm", "1 1:1\n0 2:1\n"), { by: "1" });
  expect(message).toContain("leave out --by");
});
