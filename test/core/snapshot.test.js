import fc from "fast-check";
import { expect, test } from "vitest";
import { seal } from "../../src/memory/checksum.js";
import { classifier, load } from "../../targets/entries/index.js";
import { load as loadPacked } from "../../targets/entries/packed.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { learnAll, stream } from "../support/streams.js";

const saved = learnAll(classifier({ budget: 1000, seed: 258, rate: 0.5 }), stream(50)).save();
const codeOf = (bytes, options) => refusal(() => load(bytes, options)).code;

function forged(edit) {
  const bytes = saved.slice();
  edit(new DataView(bytes.buffer));
  return seal(bytes);
}

test("the header is laid out as docs/snapshot-format.md says", () => {
  const view = new DataView(saved.buffer);
  expect(String.fromCharCode(...saved.subarray(0, 4))).toBe("KILO");
  expect([view.getUint16(4, true), saved[6], saved[7]]).toEqual([2, 1, 1]);
  expect([12, 16, 20, 24, 28].map((at) => view.getUint32(at, true))).toEqual([
    1000,
    1000,
    258,
    1 << 16,
    0,
  ]);
  expect([view.getFloat64(32, true), view.getFloat64(40, true)]).toEqual([50, 0.5]);
  let sum = 1;
  for (let at = 0; at < saved.length; at += 4) {
    if (at === 8) continue;
    sum = Math.imul(sum ^ view.getInt32(at, true), 0x2c1b3c6d);
    sum ^= sum >>> 15;
  }
  expect(view.getInt32(8, true)).toBe(sum);
});

test("a snapshot cut off anywhere is refused as truncated", () => {
  for (let length = 0; length < saved.length; length++) {
    expect(codeOf(saved.subarray(0, length), { copy: length % 2 === 0 })).toBe(
      "SNAPSHOT_TRUNCATED",
    );
  }
});

test("a change to any byte is refused, past the header as altered", () => {
  const refused = (at, flips) => {
    const code = codeOf(saved.with(at, saved[at] ^ flips));
    if (at >= 16) expect(code).toBe("SNAPSHOT_ALTERED");
  };
  const examples = Array.from({ length: 40 }, (_, at) => [at, 1]);
  fc.assert(fc.property(fc.nat(saved.length - 1), fc.integer({ min: 1, max: 255 }), refused), {
    seed: 1,
    numRuns: 500,
    examples,
  });
  expect(codeOf(Uint8Array.of(...saved, 0, 0, 0, 0))).toBe("SNAPSHOT_ALTERED");
});

test("a later format is refused as too new", () => {
  expect(codeOf(forged((view) => view.setUint16(4, 3, true)))).toBe("SNAPSHOT_TOO_NEW");
});

test.each([
  ["a budget that gives other sizes", (view) => view.setUint32(16, 2 ** 29, true)],
  ["an unknown task", (view) => view.setUint8(7, 9)],
  ["an option out of range", (view) => view.setFloat64(40, -1, true)],
  ["an option that the method lacks", (view) => view.setUint32(24, (1 << 16) | (1 << 30), true)],
  ["a count that is not whole", (view) => view.setFloat64(32, 0.5, true)],
  ["state that is not a number", (view) => view.setFloat64(48, Number.NaN, true)],
])("a valid checksum over %s is refused as inconsistent", (_name, edit) => {
  expect(codeOf(forged(edit))).toBe("SNAPSHOT_INCONSISTENT");
});

test("other things are refused as not snapshots", () => {
  for (const other of [new TextEncoder().encode('{"weights": []}'), "KILO", null, [1, 2]]) {
    expect(codeOf(other)).toBe("NOT_A_SNAPSHOT");
  }
});

test("an import path refuses a method that it does not carry", () => {
  expect(refusal(() => loadPacked(classifier({ method: "awm" }).save())).code).toBe(
    "UNKNOWN_METHOD",
  );
});

test("loads from the middle of a buffer, and without a copy only if aligned", () => {
  const at = (offset) => {
    const buffer = Buffer.alloc(saved.length + 64, 255);
    buffer.set(saved, offset);
    return buffer.subarray(offset, offset + saved.length);
  };
  expectSameBytes(load(at(3)).save(), saved);
  expectSameBytes(load(saved.buffer).save(), saved);
  expect(codeOf(at(3), { copy: false })).toBe("SNAPSHOT_MISALIGNED");

  const [copied, adopted] = [at(8), at(8)];
  load(copied).learn(["word"], true);
  const model = load(adopted, { copy: false });
  model.learn(stream(1, { nonZeros: 500 })[0].x, true);
  expectSameBytes(copied, saved);
  expectSameBytes(adopted.subarray(12), model.save().subarray(12));
});

test("stray bytes after the labels do not spoil a class that appears later", () => {
  const model = classifier({ classesMax: 3 });
  model.store.parts.labels.fill(1, 3);
  const loaded = load(model.save());
  loaded.learn(["word"], "new");
  expect(load(loaded.save()).classes).toEqual(["new"]);
});

test("an open mini-batch that lists a feature twice is refused", () => {
  const model = learnAll(classifier({ method: "sgdt", batchSize: 4 }), stream(2));
  expect(load(model.save()).examples).toBe(2);
  model.store.parts.touched[1] = model.store.parts.touched[0];
  expect(codeOf(model.save())).toBe("SNAPSHOT_INCONSISTENT");
});
