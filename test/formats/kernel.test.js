import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { LineKernel } from "../../runtime/line-kernel.ts";
import { DECLINED, RECORD, RECORD_WORDS } from "../../runtime/specs/lines.ts";
import { Random } from "../../src/structures/random.ts";
import { openExamples, trainedAs } from "../../targets/cli/pipeline/examples.ts";
import { classifier, regressor } from "../../targets/entries/packed.ts";
import { scratch, withNotes } from "../cli/support.js";

// The kernel's path against the plain one: the same batches, names, notes, refusals and model.

const { write } = scratch();

function modelFor({ regression, modelOptions }) {
  return (regression ? regressor : classifier)(modelOptions);
}

function outcomeOf(path, flags, needs) {
  return withNotes(async () => {
    const batches = [];
    try {
      const input = await openExamples(path, flags, needs);
      const model = needs ? undefined : modelFor(input);
      for await (const batch of input.batches()) {
        const { ids, values, offsets, labels, weights, lines, textOf, nameOf } = batch;
        const bits = new Uint32Array(values.slice().buffer);
        const texts = lines.map((_, i) => textOf?.(i));
        const names = [...ids.subarray(0, 50)].map((id) => nameOf?.(id));
        batches.push({
          labels,
          weights,
          lines,
          texts,
          names,
          numbers: [offsets, ids, bits].map(String),
        });
        model?.learnBatch(batch);
      }
      return { batches, snapshot: model?.save().join(), trained: model && trainedAs(model) };
    } catch (error) {
      if (error.name !== "KilolearnError") throw error;
      return { batches, refusal: error.message };
    }
  });
}

/** Learning, and then predicting with what was learned. Returns how many examples were learned. */
async function expectSameOutcome(path, flags) {
  const { trained, ...plain } = await outcomeOf(path, { ...flags, engine: "js" });
  const { trained: _, ...fast } = await outcomeOf(path, flags);
  expect(fast).toEqual(plain);
  if (trained) {
    const needs = { trained, purpose: "predict" };
    const answered = await outcomeOf(path, { ...flags, engine: "js" }, needs);
    expect(await outcomeOf(path, flags, needs)).toEqual(answered);
  }
  return plain.batches.reduce((sum, { lines }) => sum + lines.length, 0);
}

/** The share of lines that the kernel took during `work`: declining all would pass any comparison. */
async function shareRead(work) {
  const { read } = LineKernel.prototype;
  const counts = { all: 0, read: 0 };
  const spy = vi.spyOn(LineKernel.prototype, "read").mockImplementation(function (text) {
    const block = read.call(this, text);
    for (let at = RECORD.labelStart; at < block.records.length; at += RECORD_WORDS) {
      counts.all++;
      if (block.records[at] !== DECLINED) counts.read++;
    }
    return block;
  });
  await work().finally(() => spy.mockRestore());
  return counts.read / counts.all;
}

const pick = (...values) => fc.constantFrom(...values);
const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 24 }, odd);
const glued = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? pick(part) : part)))
    .map((texts) => texts.join(""));
const several = (part, maxLength) => fc.array(part, { maxLength }).map((texts) => texts.join(""));
const upTo = (min, max, width = 1) =>
  fc.integer({ min, max }).map((n) => `${n}`.padStart(width, "0"));

const noise = several(
  pick(..."  \t\r\v\0\x01\x1a\"',;:|#\\$_-+.e01aZé中\u00a0\u0301", "\n", '""'),
  4,
);
const space = mostly(pick(" "), pick("  ", "\t", "\r", "\v", "\f", "\x01", "\u00a0", ""));
const word = mostly(
  pick("a", "b", "Win", "prize", "x1", "$5", "TRUE", "false", "NA", "it's", "a_b", "7"),
  noise,
);
const number = mostly(
  fc.oneof(
    upTo(-20, 20),
    glued(pick("", "-"), upTo(0, 999), ".", upTo(0, 99999)),
    fc.double({ min: -1e9, max: 1e9, noNaN: true }).map(String),
  ),
  fc.oneof(
    pick("", "-0", "+1", ".5", "5.", "1e39", "3e38", "1e-50", "NaN", "inf", "1,5", "-"),
    noise,
  ),
);
const label = mostly(pick("1", "-1"), fc.oneof(pick("", "+1", "1.0", "true", "2"), noise));
const weight = mostly(pick("1", "2", "0.5"), pick("0", "", "x", "1e7", "NA"));

const day = fc.oneof(
  glued(
    mostly(upTo(1890, 2110), upTo(0, 2, 4)),
    "-",
    mostly(upTo(1, 12, 2), upTo(0, 13)),
    "-",
    upTo(1, 31, 2),
  ),
  glued(
    upTo(1, 31),
    pick(".", "/"),
    upTo(1, 12),
    pick(".", "/", "/"),
    mostly(upTo(1999, 2030), upTo(0, 99, 2)),
  ),
  glued(pick("1900", "2000", "2023", "2024"), "/2/", upTo(28, 30)),
);
const clock = glued(
  mostly(upTo(0, 23), upTo(0, 25, 3)),
  ":",
  upTo(0, 60, 2),
  pick("", ":07", ":59.250"),
  mostly(pick("", "Z", "+01:00", "-08:00"), pick(" PM", "+0100", "+1", ":", ".5", "Z+01:00")),
);
const date = mostly(fc.oneof(day, clock, glued(day, pick("T", " "), clock)), word);

const vwFeature = fc.oneof(
  word,
  glued(word, ":", number),
  glued(word, ":", word),
  glued(":", number),
);
const vwNamespace = glued(
  "|",
  pick("", "a", "title"),
  mostly(pick("", "", ":2", ":0.3"), glued(":", number)),
  several(glued(space, vwFeature), 4),
  pick("", " "),
);
const vwHead = mostly(
  glued(
    label,
    fc.oneof(pick(" ", "", " 'tag", " 'tag ", " tag"), glued(" ", weight, pick(" ", " 'a b", ""))),
  ),
  fc.oneof(noise, pick("1 1 0.5 ", "row\t1 ", "'tag ", "# 1 ", " 1")),
);
const fastTextLabel = glued("__label__", mostly(pick("a", "b", "c"), noise));
const words = several(glued(mostly(word, fastTextLabel), space), 6);

function tableOf(delimiter) {
  const cell = (content) =>
    mostly(
      fc.oneof(content, glued('"', content, '"')),
      fc.oneof(
        glued(" ", content, " "),
        glued('" ', content, '" '),
        glued('"', content),
        pick("", "?"),
      ),
    );
  const quoted = glued(
    '"',
    words,
    pick(
      "",
      "",
      delimiter,
      '""',
      "\n",
      `\n1${delimiter}a${delimiter}b${delimiter}${delimiter}1${delimiter}1\n`,
    ),
    words,
    '"',
  );
  const cells = [
    cell(number),
    cell(word),
    fc.oneof(words, quoted),
    cell(date),
    cell(weight),
    cell(label),
  ];
  const header = ["n", "c", '"t ""q"""', "d", "w", "y"].join(delimiter);
  const row = fc.tuple(...cells).map((texts) => texts.join(delimiter));
  const flags = {
    delimiter,
    header: true,
    label: "y",
    weight: "w",
    number: ["n"],
    category: ["c"],
    text: ["3"],
  };
  return {
    head: `${header}\n`,
    line: mostly(row, pick(header, delimiter.repeat(5), `""${delimiter.repeat(5)}\x1a`)),
    flags: pick(...["date", "dmy", "mdy"].map((kind) => ({ ...flags, [kind]: ["d"] })), {
      ...flags,
      decimal: "comma",
    }),
  };
}

const FORMATS = {
  libsvm: {
    line: glued(
      label,
      several(glued(space, mostly(upTo(0, 30), word), ":", number), 6),
      mostly(pick(""), pick(" # é", "#x", " qid:3")),
    ),
  },
  vw: { line: glued(vwHead, vwNamespace, several(vwNamespace, 2)) },
  fasttext: { line: glued(mostly(glued(fastTextLabel, space), pick("")), words) },
  csv: tableOf(","),
  tsv: tableOf("\t"),
  semicolons: tableOf(";"),
};
const READINGS = pick(
  { skipBadRows: true, classesMax: 5 },
  { skipBadRows: true },
  { skipBadRows: true, regression: true },
  { skipBadRows: true, classesMax: 5, shuffle: true },
  { skipBadRows: true, classesMax: 5, skipLines: 1, header: false, label: undefined },
  { classesMax: 5 },
);

test.each(Object.keys(FORMATS))(
  "random lines of %s read the same on both engines",
  async (name) => {
    const { head = "", line, flags = pick({ format: name }) } = FORMATS[name];
    const lines = fc.array(glued(mostly(line, noise), pick("\n", "\n", "\r\n")), {
      minLength: 15,
      maxLength: 30,
    });
    let examples = 0;
    const property = fc.asyncProperty(lines, flags, READINGS, async (texts, own, reading) => {
      examples += await expectSameOutcome(write("data", head + texts.join("")), {
        ...own,
        ...reading,
      });
    });
    const share = await shareRead(() => fc.assert(property, { seed: 1, numRuns: 100 }));
    expect(examples).toBeGreaterThan(300);
    expect(share).toBeGreaterThan(0.2);
  },
);

describe("a file of several chunks and batches", () => {
  const random = new Random(1);
  const tokens = (count, tokenOf) =>
    Array.from({ length: count }, () => tokenOf(random.below(3000))).join(" ");
  // Some lines are long enough for every way of sorting. The third class comes late.
  const length = (i) => (i % 500 === 7 ? 3000 : 1 + (i % 40));
  const classOf = (i) => (i > 2400 ? i % 3 : 0);
  const LINES = {
    "a.libsvm": (i) => `${classOf(i)} ${tokens(length(i), (n) => `${n}:0.${n}`)}`,
    "a.vw": (i) =>
      `${classOf(i)} 2 't${i}|a:0.1 ${tokens(length(i), (n) => `w${n % 90}:${n}`)} |b ${tokens(i % 14, (n) => `:${n}`)}`,
    "a.txt": (i) =>
      `__label__${classOf(i)} ${tokens(length(i), (n) => `Word${n}`)}${i % 99 ? "" : " é"}`,
    "a.csv": (i) =>
      `${i % 7}.5,2024-03-${10 + (i % 20)} 14:30,"${tokens(length(i), (n) => `word${n}`)}${i % 50 ? "" : "\nmore"}",c${classOf(i)}`,
  };

  test.each(Object.keys(LINES))("%s reads the same on both engines", async (name) => {
    const path = write(name, Array.from({ length: 2600 }, (_, i) => LINES[name](i)).join("\n"));
    const share = await shareRead(async () => {
      expect(await expectSameOutcome(path, {})).toBe(2600);
    });
    expect(share).toBeGreaterThan(0.95);
  });
});

test.each([
  ["Western", "caf\xe9", /read as windows-1252/],
  ["foreign", "\xef\xf0\xe8\xe2\xe5\xf2", /:\d+: the text is neither/],
])("%s text that first comes after the sample is met in the same way", async (_, word, said) => {
  const lines = `__label__a ${"x".repeat(20)}\n__label__b y\n`.repeat(6000);
  const path = write("late.txt", Buffer.from(`${lines}${lines}__label__a ${word}\n`, "latin1"));
  await expectSameOutcome(path, {});
  const { notes, refusal = notes } = await outcomeOf(path, {});
  expect(refusal).toMatch(said);
});
