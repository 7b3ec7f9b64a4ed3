import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, vi } from "vitest";
import { Encoder } from "../../src/features/encode.ts";
import { openExamples } from "../../targets/cli/pipeline/examples.ts";
import { classifier, regressor } from "../../targets/entries/packed.ts";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** A folder for one test file, with ways to write to it and to run the built command in it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  const run = (words, { node = [], ...options } = {}) =>
    spawnSync(process.execPath, [...node, CLI, ...words.split(" ")], {
      cwd: folder,
      encoding: "utf8",
      ...options,
    });
  return {
    path,
    run,
    write(name, content) {
      writeFileSync(path(name), content);
      return path(name);
    },
    json(words, options) {
      const { status, stdout, stderr } = run(`${words} --json`, options);
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    },
  };
}

/** Runs `work`, and adds to its result what it said on standard error. */
export async function withNotes(work) {
  let notes = "";
  const spy = vi.spyOn(process.stderr, "write").mockImplementation((text) => {
    notes += text;
  });
  try {
    return { ...(await work()), notes };
  } finally {
    spy.mockRestore();
  }
}

/** A file's examples as plain values. */
export function read(path, flags = {}, reading = {}) {
  return withNotes(async () => {
    const input = await openExamples(path, flags, reading);
    const examples = [];
    for await (const { ids, values, offsets, labels, lines, weights } of input.batches()) {
      for (const [i, label] of labels.entries()) {
        const part = (array) => [...array.subarray(offsets[i], offsets[i + 1])];
        const weight = weights?.[i] ?? 1;
        examples.push({ label, line: lines[i], weight, ids: part(ids), values: part(values) });
      }
    }
    return { input, examples };
  });
}

/** The features that the library gives an input, as `read` lists them. */
export function featuresOf(input, fields = {}, keepsZeros = true) {
  const kinds = new Map(Object.entries(fields));
  const { ids, values, start, end } = new Encoder().encode(input, kinds, keepsZeros);
  return { ids: [...ids.subarray(start, end)], values: [...values.subarray(start, end)] };
}

export function trainOn(path, flags = {}) {
  return withNotes(async () => {
    const input = await openExamples(path, flags);
    const model = (input.regression ? regressor : classifier)(input.modelOptions);
    for await (const batch of input.batches()) model.learnBatch(batch);
    return { model, input };
  });
}

/** The library's own error that reading a file ends in. */
export async function refusalOf(path, flags, reading) {
  const error = await read(path, flags, reading).catch((thrown) => thrown);
  expect(error.name, error.stack ?? "the file was read").toBe("KilolearnError");
  return error;
}

/** Records whose label follows their words and their income. */
export function people(count) {
  const cities = ["Zürich", "São Paulo", "New York", "Oslo", "Lima"];
  return Array.from({ length: count }, (_, i) => {
    const isSpam = (i * i + (i >> 2)) % 5 < 2;
    return {
      age: 18 + ((7 * i) % 50),
      income: (isSpam ? 4000 : 1000) + ((37 * i) % 900) + 0.25,
      city: cities[(3 * i) % 5],
      member: i % 3 === 0,
      note: `${isSpam ? "win a prize" : "see you at"} number ${i}`,
      label: isSpam ? "spam" : "ham",
    };
  });
}

export function tableOf(records, delimiter = ",") {
  const rows = [Object.keys(records[0]), ...records.map(Object.values)];
  return rows.map((cells) => `${cells.join(delimiter)}\n`).join("");
}

export function libsvmOf(count, first = 0) {
  return Array.from({ length: count }, (_, row) => {
    const i = first + row;
    const isPositive = (i * i + (i >> 2)) % 5 < 2;
    return `${isPositive ? "+1 1" : "-1 2"}:1 ${3 + (i % 17)}:0.5 ${20 + (i % 101)}:-1.25\n`;
  }).join("");
}
