import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { seal } from "../../../src/memory/checksum.js";
import { FORMAT_VERSION, readHeader, writeHeader } from "../../../src/memory/header.js";
import { identityOf } from "../../../src/memory/identity.js";
import { changedSettings } from "../../../src/memory/layout.js";
import { MIGRATIONS } from "../../../src/memory/migrations.js";
import { attach } from "../../../src/memory/store.js";
import * as library from "../../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../../support/checks.js";
import { learnConformance } from "../conformance.js";
import { MIGRATIONS as MADE_UP } from "./made-up-format.js";
import { rebuilt } from "./rebuilt.js";

const RELEASED = Object.keys(MIGRATIONS);
beforeAll(() => void Object.assign(MIGRATIONS, MADE_UP));
afterAll(() => void Reflect.deleteProperty(MIGRATIONS, 0));

const script = await rebuilt("kilolearn", {
  name: "made-up-format",
  resolveId: (source) =>
    source === "./migrations.js" ? new URL("made-up-format.js", import.meta.url).pathname : null,
});

function trained(options, count = 100) {
  const model = library.classifier({ budget: 1024, ...options });
  learnConformance(library, model, 0, count);
  return model;
}

/** A model's store as format 0 would have saved it, with some settings changed. */
function inFormat0({ store }, changes = {}) {
  const blueprint = { ...store, settings: { ...store.settings, ...changes } };
  const old = attach(blueprint, MIGRATIONS[0].arrange(store), new Uint8Array(store.bytes.length));
  for (const name in store.parts) old.parts[name].set(store.parts[name]);
  old.parts.options?.set(changedSettings(blueprint).values);
  writeHeader(old.bytes, { ...readHeader(old.bytes), version: 0 });
  seal(old.bytes);
  return old;
}

test("every released format has a migration", () => {
  const earlier = Array.from({ length: FORMAT_VERSION - 1 }, (_, i) => String(i + 1));
  expect(RELEASED).toEqual(earlier);
});

test("a model that a format left as it was stays in the bytes that it was given", () => {
  const { bytes } = inFormat0(trained({ method: "awm" }));
  expect(library.load(bytes, { copy: false }).store.bytes.buffer).toBe(bytes.buffer);
});

describe.each([
  ["the library", library],
  ["a script", script],
])("%s", (_name, kilolearn) => {
  test("opens an earlier format whole, and leaves its bytes alone", () => {
    const model = trained({ rate: 2, labelShare: 0.5 });
    model.shouldAsk(["win"]);
    const { bytes } = inFormat0(model);
    const before = bytes.slice();
    expect(bytes.subarray(100)).not.toEqual(model.save().subarray(100));
    const loaded = kilolearn.load(bytes, { copy: false });
    learnConformance(kilolearn, loaded, 100, 150);
    learnConformance(library, model, 100, 150);
    expectSameBytes(loaded.save(), model.save());
    expectSameBytes(bytes, before);
  });

  test("checks an earlier format's checksum, sizes and state", () => {
    const codeOf = (bytes) => refusal(() => kilolearn.load(bytes)).code;
    const old = inFormat0(trained());
    expect(codeOf(old.bytes.with(99, old.bytes[99] ^ 1))).toBe("SNAPSHOT_ALTERED");
    const resized = old.bytes.slice();
    writeHeader(resized, { ...readHeader(resized), budgetBytes: 2048 });
    expect(codeOf(seal(resized))).toBe("SNAPSHOT_INCONSISTENT");
    old.parts.state[0] = -1;
    expect(codeOf(seal(old.bytes))).toBe("SNAPSHOT_INCONSISTENT");
  });

  test.each([
    ["all of its bytes", (old) => readHeader(old.bytes).checksum],
    ["what it had learned", identityOf],
  ])("a personal part still knows its base by the old checksum of %s", (_which, checksumOf) => {
    const base = trained({ labelShare: 0.5 });
    base.shouldAsk(["win"]);
    const oldBase = inFormat0(base);
    const before = oldBase.bytes.slice();
    const personal = trained({ base, budget: 512 }, 30);
    const { bytes } = inFormat0(personal, { baseChecksum: checksumOf(oldBase) });

    const loaded = kilolearn.load(bytes, { base: oldBase.bytes });
    const again = kilolearn.load(loaded.save(), { base: oldBase.bytes });
    expect(again.probability(["win"])).toBe(personal.probability(["win"]));
    expectSameBytes(oldBase.bytes, before);

    const taught = kilolearn.load(oldBase.bytes);
    taught.learn(["win"], true);
    for (const other of [taught, inFormat0(trained({ seed: 2 })).bytes]) {
      expect(refusal(() => kilolearn.load(bytes, { base: other })).code).toBe("BASE_MISMATCH");
    }
  });

  test("a part made on a migrated base opens on that base in either format", () => {
    const base = trained();
    const oldBase = inFormat0(base).bytes;
    const saved = kilolearn.classifier({ base: oldBase, budget: 512 }).save();
    for (const bytes of [oldBase, base.save()]) {
      expectSameBytes(kilolearn.load(saved, { base: bytes }).save(), saved);
    }
  });
});
