import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { cautions, size } from "../../src/analysis/sweep/report/wording.js";
import { sweep } from "../../targets/entries/index.js";
import { sweepChart, sweepCsv, sweepHtml } from "../../targets/entries/report.js";
import { refusal } from "../support/checks.js";
import { stream } from "../support/streams.js";

const OPTIONS = { budgets: [48, 2048, 8192], seeds: 2, referenceBudget: "1MiB", names: true };

/** A sweep in which the only feature, and one of the classes, have this name. */
function sweepNaming(name) {
  const data = Array.from({ length: 90 }, (_, i) => ({
    input: i % 3 === 0 ? [name] : [],
    label: [name, "b", "c"][i % 3],
  }));
  return sweep(data, { ...OPTIONS, methods: ["packed"], classes: [name, "b", "c"] });
}

const examples = stream(400).map(({ x, y }) => ({ input: x, label: y }));
const result = await sweep(examples, {
  ...OPTIONS,
  methods: ["packed", "awm", "hashing", "unbounded"],
});

describe("users' text stays text", () => {
  const tagsOf = (page) => page.match(/<\/?[a-z]+|\s[a-z-]+="/gi);

  test.each(["<script>alert(1)</script>", `"><img src=x onerror='x'>`, "&lt;\u202e\u0000"])(
    "%j in the page and the chart",
    async (name) => {
      const [plain, named] = [await sweepNaming("plain"), await sweepNaming(name)];
      const page = sweepHtml(named, { title: name });
      expect(page).not.toContain(name);
      expect(new Set(tagsOf(page))).toEqual(new Set(tagsOf(sweepHtml(plain))));
      expect(sweepChart(named, { title: name })).not.toContain(name);
      const shown = /<bdi>(.*?)<\/bdi>/.exec(page)[1];
      expect(shown.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(
        name.replace("\u202e\u0000", "\\u202e\\u0000"),
      );
    },
  );

  test.each([
    ["=1+1", "'=1+1"],
    [" @SUM(A1)", "' @SUM(A1)"],
    ["-1\n+1", "'-1\n+1"],
    [`a,"b";=1+1`, `a,"b";=1+1`],
    ["a;=1+1", "a;=1+1"],
  ])("%j in CSV", async (name, cell) => {
    const csv = sweepCsv(await sweepNaming(name));
    expect(Papa.parse(csv, { header: true }).data[1].topFeature).toBe(cell);
    expect(csv).toContain(`"${cell.replaceAll('"', '""')}"`);
  });
});

test("CSV has every run and every refusal", () => {
  const { data } = Papa.parse(sweepCsv(result).trim(), { header: true, dynamicTyping: true });
  const expected = result.rows.flatMap(({ name, budgetBytes, status, runs }) =>
    (runs ?? [{ seed: null, errorRate: null, recovery: null }]).map(
      ({ seed, errorRate, recovery }) => ({ name, budgetBytes, status, seed, errorRate, recovery }),
    ),
  );
  expect(data).toMatchObject(expected);
});

test("the page needs nothing else, and shows what did not run", () => {
  const page = sweepHtml(result);
  expect(page.replaceAll("http://www.w3.org/2000/svg", "")).not.toMatch(/https?:|src=|href=|url\(/);
  expect(page.match(/class="card (wide|narrow)"><svg/g)).toHaveLength(4);
  expect(page).toContain(`train FILE</span> <span>--method ${result.smallest.method}</span>`);
  expect(page.match(/too small: needs \d+ bytes/g)).toHaveLength(3);
  expect(page).toContain("No recovery error for hashing");
});

describe("the chart", () => {
  const markersOf = (svg) =>
    [...svg.matchAll(/translate\(([\d.]+) ([\d.]+)\)" d="[^"]+"><title>(.+?): ([\d.]+)/g)].map(
      ([, x, y, name, value]) => ({ x: +x, y: +y, name, value: +value }),
    );

  test.each(["error", "recovery"])(
    "puts more %s higher, and more bytes to the right",
    (measure) => {
      const markers = markersOf(sweepChart(result, { measure }));
      expect(markers).toHaveLength(measure === "error" ? 6 : 4);
      for (const a of markers) {
        for (const b of markers) {
          if (a.value > b.value) expect(a.y).toBeLessThanOrEqual(b.y);
          if (a.name.endsWith("8 KiB") && b.name.endsWith("2 KiB"))
            expect(a.x).toBeGreaterThan(b.x);
        }
      }
    },
  );

  test.each([
    ["one point", examples, { methods: ["packed"], budgets: [2048], seeds: 1 }],
    ["no budget", examples, { methods: ["unbounded"] }],
    ["no mistakes", [{ input: ["a"], label: true }], { methods: ["packed"] }],
  ])("can be drawn with %s", async (_, data, options) => {
    const page = sweepHtml(await sweep(data, { ...OPTIONS, ...options }));
    expect(page).not.toMatch(/NaN|Infinity|undefined|null/);
  });

  test("refuses what it cannot draw", async () => {
    const hashed = await sweep(examples, { ...OPTIONS, methods: ["hashing"] });
    expect(refusal(() => sweepChart(hashed, { measure: "recovery" })).code).toBe("UNSUPPORTED");
    expect(refusal(() => sweepChart(hashed, { measure: "auc" })).code).toBe("INVALID_OPTION");
  });
});

test("a report can be made from saved JSON", () => {
  expect(sweepHtml(JSON.parse(JSON.stringify(result)))).toBe(sweepHtml(result));
});

test("sizes are exact", () => {
  expect([256, 1024, 1536, 2 ** 21].map(size)).toEqual(["256 B", "1 KiB", "1,536 B", "2 MiB"]);
});

test.each([
  [0.1, 0.11, 2048, []],
  [0.1, 0.11, 48, ["smallest budget tried"]],
  [0.1, 0.11, 8192, ["one larger"]],
  [0.295, 0.3, 2048, ["no better than a constant guess"]],
  [0.3, 0.3, 2048, ["No model beats"]],
])(
  "best %d and smallest %d at %d bytes give the cautions %j",
  (best, median, budgetBytes, said) => {
    const changed = {
      baseline: 0.3,
      best: { error: { median: best } },
      smallest: { error: { median }, budgetBytes },
    };
    expect(cautions({ ...result, ...changed })).toEqual(
      said.map((s) => expect.stringContaining(s)),
    );
  },
);
