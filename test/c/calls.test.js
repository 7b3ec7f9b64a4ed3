import { classifier, windowFeatures } from "kilolearn";
import { M0, SANITISED } from "../../bench/lib/c/machines.js";
import { cString } from "../../bench/lib/c/recording.js";
import { Twins } from "../../bench/lib/c/twins.js";
import { callsOf } from "../../scripts/fuzz-c/trial.js";
import { Encoder } from "../../src/features/encode.js";
import { text } from "../../src/features/text.js";
import { seal } from "../../src/memory/checksum.js";
import { VERSION_OFFSET } from "../../src/memory/header.js";
import { Random } from "../../src/structures/random.js";
import { testEverywhere } from "./support.js";

/** One with wide pointers and one with narrow. */
const BOTH = [SANITISED, M0];
const ODD_TEXTS = ["a", 'say "hi"\\', "tab\t\n\v\u0001\u001f\u007f", "café", "приз", "中🎉"];
const floats = (...values) => Float32Array.from(values);
const ids = (...values) => Uint32Array.from(values);

function taught(options) {
  const twins = new Twins(8);
  const model = twins.classifier({ budget: 1024, ...options });
  for (let i = 0; i < 20; i++) model.learn([i, i % 3], options?.classes?.[i % 2] ?? i % 2);
  return { twins, model, calls: twins.calls };
}

/** Loads in an arena of the macro's size, or of `arenaBytes`. */
function loading(bytes, status, { name = "load", slot = 0, base = -1, arenaBytes = -1 } = {}) {
  return { name, slot, numbers: [arenaBytes, 4096, 8, 4, 0, base], blocks: [bytes], status };
}

for (const method of ["packed", "net"]) {
  testEverywhere(
    `${method} refuses bad examples, and they change nothing`,
    () => {
      const { model, calls } = taught({ method, classes: ["a", "b", "c"] });
      const learn = (blocks, status, target = 1, weight = 1) =>
        calls.push({
          name: "learn",
          blocks,
          numbers: [blocks[1]?.length ?? 2, target, weight],
          status,
        });
      const sound = [ids(1, 2), floats(1, 2)];
      for (const value of [Number.NaN, Infinity, -Infinity])
        learn([undefined, floats(1, value)], "INVALID_EXAMPLE");
      for (const order of [ids(2, 1), ids(2, 2)]) learn([order, floats(1, 2)], "INVALID_EXAMPLE");
      learn([undefined, undefined], "INVALID_EXAMPLE");
      learn([undefined, new Float32Array(2000).fill(2)], "ARENA_TOO_SMALL");
      for (const target of [-1, 3, 0.5, Number.NaN]) learn(sound, "INVALID_LABEL", target);
      for (const weight of [0, -1, 2e6, Number.NaN]) learn(sound, "INVALID_EXAMPLE", 1, weight);
      calls.push(
        { name: "learn", blocks: sound, numbers: [131073, 1, 1], status: "LIMIT_EXCEEDED" },
        { name: "learn", slot: 1, blocks: sound, numbers: [2, 1, 1], status: "INVALID_OPTION" },
        { name: "probabilities", blocks: sound, numbers: [2], room: 16, status: "INVALID_OPTION" },
        { name: "quantities", blocks: [ids(2, 1)], numbers: [2], status: "INVALID_OPTION" },
        { name: "top", numbers: [1, 3], room: 16, status: "INVALID_LABEL" },
        { name: "class", blocks: [cString("d")], status: "INVALID_LABEL" },
      );
      model.top(3, "b");
      model.save();
      return calls;
    },
    BOTH,
  );
}

testEverywhere(
  "damaged snapshots are refused for the library's reasons",
  () => {
    const bytes = classifier({ budget: 512 }).save();
    return [
      loading(bytes.with(0, 0), "NOT_A_SNAPSHOT"),
      loading(undefined, "NOT_A_SNAPSHOT"),
      loading(bytes.with(4, 9), "SNAPSHOT_TOO_NEW"),
      ...[0, 3, 39, 511].map((length) => loading(bytes.slice(0, length), "SNAPSHOT_TRUNCATED")),
      loading(bytes.with(300, 1), "SNAPSHOT_ALTERED"),
      loading(Uint8Array.of(...bytes, 0), "SNAPSHOT_ALTERED"),
      loading(seal(bytes.with(7, 0)), "SNAPSHOT_INCONSISTENT"),
      loading(classifier({ method: "awm", budget: 512 }).save(), "UNKNOWN_METHOD"),
      ...[0, 3, 600].map((arenaBytes) => loading(bytes, "ARENA_TOO_SMALL", { arenaBytes })),
      loading(bytes, 0, { name: "view" }),
      { name: "learn", blocks: [ids(1)], numbers: [1, 1, 1], status: "UNSUPPORTED" },
      { name: "save", status: bytes.length, result: bytes },
    ];
  },
  BOTH,
);

testEverywhere(
  "bad options are refused",
  () => {
    const creating = (
      status,
      {
        budget = 1024,
        method = 0,
        regression = 0,
        classes = 0,
        most = 0,
        rate = 0,
        huber = 0,
        names,
      },
    ) => ({
      name: "create",
      numbers: [-1, 1024, 8, 4, 0, -1, rate],
      blocks: [
        ids(budget, method, regression, classes, most, 0, 0, huber),
        names && cString(names),
      ],
      status,
    });
    return [
      creating("BUDGET_TOO_SMALL", { budget: 100 }),
      creating("ARENA_TOO_SMALL", { budget: 8192 }),
      creating("LIMIT_EXCEEDED", { budget: 2 ** 23 }),
      creating("UNKNOWN_METHOD", { method: 2 }),
      ...[
        { rate: 1000 },
        { rate: Number.NaN },
        { method: 1, rate: 2 },
        { huber: 1 },
        { classes: 1 },
        { classes: 3, most: 2 },
        { most: 5000 },
        { regression: 1, classes: 2 },
        { classes: 2, names: "a\0a" },
      ].map((options) => creating("INVALID_OPTION", options)),
      creating(0, { classes: 2, names: "a\0ab" }),
    ];
  },
  BOTH,
);

testEverywhere(
  "a personal part needs its own base, unchanged",
  () => {
    const { twins, model: base, calls } = taught();
    const part = twins.classifier({ base, budget: 512 });
    part.learn([1, 2], true);
    const bytes = part.save();
    base.learn([1, 2], true);
    return [
      ...calls,
      { name: "learn", slot: 1, blocks: [ids(1)], numbers: [1, 1, 1], status: "BASE_MISMATCH" },
      loading(bytes, "BASE_MISMATCH", { slot: 1 }),
      loading(bytes, "BASE_MISMATCH", { slot: 1, base: 0 }),
      loading(base.model.save(), "BASE_MISMATCH", { slot: 1, base: 0 }),
    ];
  },
  BOTH,
);

testEverywhere(
  "a base that has been asked for labels is still the base",
  () => {
    const shared = classifier({ budget: 1024, labelShare: 0.5 });
    shared.learn([1, 2], true);
    const part = classifier({ base: shared, budget: 512 }).save();
    shared.shouldAsk([1, 2]);
    const twins = new Twins(8);
    twins.load(part, { base: twins.load(shared.save(), { isView: true }) }).probability([1, 2]);
    return twins.calls;
  },
  BOTH,
);

testEverywhere(
  "classes of any name, named at first or added, are the library's",
  () => {
    const twins = new Twins(8);
    const named = twins.classifier({ budget: 2048, classes: ODD_TEXTS });
    named.save();
    const labels = Buffer.from(named.model.store.parts.labels);
    const facts = Buffer.from(Float64Array.of(0, ODD_TEXTS.length, 0, 2048, 0).buffer);
    twins.calls.push({
      name: "describe",
      status: labels.length,
      result: Buffer.concat([facts, labels]),
    });
    for (const [index, name] of ODD_TEXTS.entries()) {
      twins.calls.push({ name: "class", blocks: [cString(name)], status: index });
    }
    const growing = twins.classifier({ budget: 2048, classesMax: 20, labelBytes: 104 });
    twins.calls.push({
      name: "predict",
      blocks: [ids(1)],
      numbers: [1],
      room: 8,
      status: "UNSUPPORTED",
    });
    for (const label of [...ODD_TEXTS, 6, 7, 8, 9, 10]) growing.learn([1], label);
    twins.calls.push({
      name: "class",
      blocks: [cString("too long to fit")],
      status: "LIMIT_EXCEEDED",
    });
    growing.save();
    const two = twins.classifier({ budget: 512, classesMax: 2 });
    for (const label of ["no", "yes"]) {
      two.learn([1], label);
      two.probability([1], label);
      two.predict([1]);
      two.top(2, label);
    }
    return twins.calls;
  },
  BOTH,
);

testEverywhere(
  "ids are those of the library's records",
  () => {
    const idOf = (input) => new Encoder().encode(input).ids[0] | 0;
    const of = (name, texts, input) => ({ name, blocks: texts.map(cString), status: idOf(input) });
    return [
      ...ODD_TEXTS.map((each) => of("token", [each], { [each]: 2 })),
      ...ODD_TEXTS.map((each) => of("category", ["größe", each], { größe: each })),
      ...["win", "café", "приз"].map((word) =>
        of("word", ["subject", word], { subject: text(word) }),
      ),
      { name: "token", blocks: [Buffer.from([97, 0xe4, 0xb8, 0])], status: idOf(["a\ufffd"]) },
    ];
  },
  BOTH,
);

testEverywhere("window features are the library's", () => {
  const random = new Random(1);
  const calls = [1, 2, 5, 33, 128].flatMap((length) =>
    [1e-40, 1, 3e38].map((size) => {
      const [channels, bands] = [1 + random.below(3), random.below(7)];
      const samples = Float32Array.from(
        { length: length * channels },
        () => size * (1.8 * random.uniform() - 0.9),
      );
      const result = windowFeatures(samples, { channels, bands });
      return {
        name: "window",
        blocks: [undefined, samples],
        numbers: [samples.length, channels, bands],
        status: result.length,
        result,
      };
    }),
  );
  const refused = (samples, channels, status) => ({
    name: "window",
    blocks: [undefined, samples],
    numbers: [samples.length, channels, 0],
    result: new Float32Array(12),
    status,
  });
  return [
    ...calls,
    refused(floats(1, 2, 3, Number.NaN), 2, "INVALID_EXAMPLE"),
    refused(floats(1, 2, 3), 2, "INVALID_EXAMPLE"),
    refused(floats(1, 2, 3), 3, "INVALID_OPTION"),
    refused(floats(1), 0, "INVALID_OPTION"),
  ];
});

testEverywhere(
  "a personal regressor that claims format 1 migrates itself, and not its base",
  () => {
    const twins = new Twins(4);
    const shared = twins.regressor({ budget: 512 });
    for (let i = 0; i < 20; i++) shared.learn([i], 3 * i);
    const base = twins.load(shared.save(), { isView: true });
    const bytes = twins.regressor({ base, budget: 512 }).save().slice();
    bytes[VERSION_OFFSET] = 1;
    seal(bytes);
    const part = twins.load(bytes, { base });
    part.learn([4], 20);
    part.predict([5]);
    part.save();
    return twins.calls;
  },
  BOTH,
);

testEverywhere(
  "forged snapshots and bad arguments give the library's refusals, and no fault",
  () => Array.from({ length: 30 }, (_, trial) => callsOf(trial + 1)).flat(),
  [SANITISED],
);
