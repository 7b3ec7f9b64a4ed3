import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { Random } from "../../src/structures/random.js";
import { scratch } from "../cli/support.js";

const { path, run, write, json } = scratch();
const NAMES = [
  "<script>alert(1)</script>",
  "=1+1",
  "007",
  "7",
  "Zoë",
  "a,b",
  "__proto__",
  "h",
  "i",
];
const random = new Random(1);

/** All agree on two of the eight dishes. The person comes last, where a label would be guessed. */
const records = Array.from({ length: 140 * NAMES.length }, (_, i) => {
  const [who, dish] = [i % NAMES.length, random.below(8)];
  const liked = dish < 2 || new Random(8 * who + dish).uniform() < 0.5;
  return { dish: `dish${dish}`, liked: liked ? "yes" : "no", user: NAMES[who] };
});
write("log.csv", Papa.unparse(records));
const result = json("sweep log.csv --by user");

test("people with tastes of their own are helped by a personal part", () => {
  expect(result.tested.map(({ person }) => person).sort()).toEqual([...NAMES].sort());
  expect(result.comparisons.map(({ metric }) => metric)).toEqual(["errorRate", "auc"]);
  expect(result.comparisons[0].helps).toContain(100);
  expect(result.verdict).toContain("helps after");
});

test("TSV, JSON Lines and a pipe give the same figures", () => {
  const tsv = Papa.unparse(records, { delimiter: "\t" });
  write("log.jsonl", records.map((record) => JSON.stringify(record)).join("\n"));
  expect(json("sweep - --by user", { input: tsv })).toEqual(result);
  expect(json("sweep log.jsonl --by user")).toEqual(result);
});

test("the table, the CSV and the page have the figures, and names stay text", () => {
  const { stdout } = run("sweep log.csv --by user --html page.html --svg chart.svg");
  const page = readFileSync(path("page.html"), "utf8");
  const { data } = Papa.parse(run("sweep log.csv --by user --csv").stdout.trim(), { header: true });
  const [{ rows, base }] = result.comparisons;
  const percent = (share) => `${(100 * share).toFixed(2)}%`;
  const part = rows
    .filter(({ budgetBytes }) => budgetBytes === 2048)
    .map(({ mean }) => percent(mean));
  expect(stdout).toMatch(new RegExp(`personal part +2 KiB +${part.join(" +")}`));
  expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
  expect(stdout.replaceAll("\n", " ")).toContain(result.verdict);
  expect(page).toContain(`<td>2 KiB</td><td>${part.join("</td><td>")}</td>`);
  expect(page).toContain(readFileSync(path("chart.svg"), "utf8"));
  expect(page).toContain("<bdi>&#60;script&#62;alert(1)&#60;/script&#62;</bdi>");
  expect(page).not.toMatch(/<script|NaN|undefined|null/);
  const means = data.filter((line) => line.of === "everyone").map((line) => Number(line.errorRate));
  expect(means).toEqual([base, ...rows.map(({ mean }) => mean)]);
  expect(data.filter(({ person }) => person === "'=1+1")).toHaveLength(means.length);

  const command = stdout.split("kilolearn ")[1].replaceAll("\\\n  ", "").trim();
  expect(run(command).status).toBe(0);
  expect(run("plan --base base.kl --budget 1KiB").status).toBe(0);
});

test("people who rate on scales of their own are helped in a regression", () => {
  const ratings = records.map(({ user, dish }) => {
    const stars = Number(dish.at(-1)) / 4 + NAMES.indexOf(user) / 3 + random.uniform();
    return { user, dish, stars };
  });
  write("stars.csv", Papa.unparse(ratings));
  const { comparisons } = json("sweep stars.csv --by user --regression --budgets 1KiB");
  expect(comparisons).toMatchObject([{ metric: "rmse", harms: [] }]);
  expect(comparisons[0].helps).toContain(100);
});

test("a person's first rows are those of the file, unless it is shuffled", () => {
  write("sorted.csv", Papa.unparse(records.toSorted((a, b) => (a.liked > b.liked ? -1 : 1))));
  const words = "sweep sorted.csv --by user --after 20 --budgets 1KiB";
  expect(run(words).stdout).toMatch(/For [5-9] people, many later examples are of a class/);
  expect(run(`${words} --shuffle`).stdout).toMatch(/^(?!.*many later).*Verdict/s);
});

test.each([
  ["--by user --after 500", 1, "too few rows each"],
  ["--by liked --label dish", 1, "names 2 people"],
  ["--by user --seeds 2", 2, "cannot be used with"],
  ["--after 5", 1, "give --by too"],
])("%s is refused", (flags, status, message) => {
  const refusal = { status, stdout: "", stderr: expect.stringContaining(message) };
  expect(run(`sweep log.csv ${flags}`)).toMatchObject(refusal);
});
