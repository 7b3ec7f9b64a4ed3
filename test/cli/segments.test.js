import { closeSync, openSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { LineKernel } from "../../runtime/line-kernel.ts";
import { lineSetup } from "../../runtime/line-setup.ts";
import { LINE_BYTES_MAX } from "../../src/formats/rows.ts";
import { readBlocks } from "../../targets/cli/pipeline/blocks/parse.ts";
import { newRing, Segments } from "../../targets/cli/pipeline/blocks/segments.ts";
import { CHUNK_BYTES } from "../../targets/cli/pipeline/text/bytes.ts";
import { InputFile } from "../../targets/cli/pipeline/text/input-file.ts";
import { scratch } from "./support.js";

const { write } = scratch();
const setup = lineSetup("vw");
const kernel = LineKernel.create(setup);

function* segmentsOf(file, textStart, isHelped) {
  const descriptor = openSync(file.path, "r");
  const shared = { setup, descriptor, textStart, sizeBytes: file.sizeBytes, ring: newRing() };
  const segments = new Segments(shared, kernel);
  try {
    for (let index = 0; index < segments.count; index++) {
      while (isHelped && segments.help());
      yield segments.take(index);
    }
  } finally {
    closeSync(descriptor);
  }
}

async function contentsOf(blocks) {
  const contents = [];
  try {
    for await (const { text, records, ids, values } of blocks) {
      const parts = [text, records, ids, values].map((part) =>
        Buffer.from(part.buffer, part.byteOffset, part.byteLength),
      );
      if (text.length > 0) contents.push(Buffer.concat(parts).toString("latin1"));
    }
  } catch (error) {
    contents.push(error.message);
  }
  return contents;
}

async function expectSameBlocks(lines, mark = "") {
  const file = new InputFile(write("a.vw", `${mark}${lines.join("\n")}`), {});
  const streamed = await contentsOf(readBlocks(file, "read", kernel));
  for (const isHelped of [false, true]) {
    const taken = await contentsOf(segmentsOf(file, Buffer.byteLength(mark), isHelped));
    expect(taken.map((each, i) => each === streamed[i])).toEqual(streamed.map(() => true));
  }
  return streamed;
}

const lineOf = (bytes) => "1 | a b:2".padEnd(bytes).slice(0, bytes);

test("a segment has the lines of a streamed chunk, wherever they end", async () => {
  const nearChunks = fc
    .tuple(fc.integer({ min: 1, max: 2 }), fc.integer({ min: -9, max: 2 }))
    .map(([chunks, shift]) => chunks * CHUNK_BYTES + shift);
  const lengths = fc.array(fc.oneof(fc.nat(2), fc.nat(40_000), nearChunks), { minLength: 1 });
  const property = fc.asyncProperty(lengths, fc.constantFrom("", "\ufeff"), async (bytes, mark) => {
    await expectSameBlocks(["1 |", ...bytes.map(lineOf)], mark);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a block that is too large for its slot is read by the thread that wants it", async () => {
  expect(await expectSameBlocks(Array(CHUNK_BYTES).fill("|"))).toHaveLength(3);
});

test.each([[["1 |"]], [[]]])("a line may be as long as the limit, before %j", async (rest) => {
  const longest = await expectSameBlocks(["1 |", lineOf(LINE_BYTES_MAX), ...rest]);
  const longer = await expectSameBlocks(["1 |", lineOf(LINE_BYTES_MAX + 1), ...rest]);
  const isRefused = (contents) => contents.at(-1).startsWith("the line is longer");
  expect([longest, longer].map(isRefused)).toEqual([false, true]);
});
