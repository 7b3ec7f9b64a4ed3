import { expect } from "vitest";
import { seal } from "../../../src/memory/checksum.js";
import { library } from "../mcu/bundles.js";
import { evaluate, expectAsOnNode, filesOf, testOnBoard } from "./board.js";

const outcomes = (calls) => calls.map((call) => `outcome(function () { return ${call}; })`);

testOnBoard(
  "it refuses examples, labels and weights with Node's codes, and changes nothing",
  () => {
    const setUp = `var k = kilolearn, plain = k.classifier({ budget: 512 }), sums = k.regressor({ budget: 512 });
    var named = k.classifier({ budget: 512, classes: ["a"], classesMax: 3, labelBytes: 8 })`;
    const examples = [
      ...[
        "undefined",
        "3",
        "[1, NaN]",
        "[1, 1e39]",
        '["a", 1]',
        '[1, "1"]',
        "[true]",
        "[1, undefined]",
      ],
      ...["new Float32Array([1, Infinity])", "k.sparse([-1])", "k.sparse([4294967296])"],
      ...["k.sparse([1 / 2])", 'k.sparse(["1"])', "k.sparse([1, 2], [1])", 'k.sparse([1], ["1"])'],
      ...["k.sparse([1], [null])", "k.sparse([1, 1], [3e38, 3e38])"],
      "k.sparse(new Uint32Array(6), new Float32Array(5))",
      "k.sparse(new Uint32Array([1, 2, 3, 4, 5]), new Float32Array([1, 2, 3, 4, NaN]))",
    ];
    const calls = [
      ...examples.flatMap((x) => [`named.learn(${x}, "new")`, `plain.predict(${x})`]),
      ...["0", "1e7", "NaN", '"1"', "null"].map((weight) => `named.learn([1], "new", ${weight})`),
      ...["undefined", "null", "2", "1 / 2", '"1"', '""'].map((y) => `plain.learn([1], ${y})`),
      ...["undefined", "Infinity", '"1"', "true", "1e101"].map((y) => `sums.learn([1], ${y})`),
      ...["NaN", "null", '"far too long"', "-0", "true", '"c"'].map(
        (y) => `named.learn([1], ${y})`,
      ),
      ...["named.probability([1])", 'named.probability([1], "c")', 'named.top(1, "c")'],
      ...["plain.top(-1)", "plain.top(0)", "named.top(Infinity, 0).length", "named.classes"],
      ...["plain", "named", "sums"].map((model) => `toHex(${model}.save())`),
    ];
    expectAsOnNode(setUp, outcomes(calls));
  },
);

testOnBoard("it treats a classifier that lacks classes as Node does", () => {
  const setUp = "var two = kilolearn.classifier({ budget: 512, classesMax: 2 })";
  const asked = ["two.predict([1])", "two.probability([1])", 'two.probability([1], "a")'];
  const calls = [...asked, 'two.learn([1], "a")', ...asked, 'two.learn([2], "b")', ...asked];
  expectAsOnNode(setUp, outcomes(calls));
});

testOnBoard("it refuses options, snapshots and bases with Node's codes", () => {
  const setUp = `var k = kilolearn;
    function saved(options) { options = options || {}; options.budget = 512; return k.classifier(options).save(); }
    function changed(at, byte) { var bytes = saved(); bytes[at] = byte; return bytes; }
    function shifted() { var bytes = new Uint8Array(513); bytes.set(saved(), 1); return bytes.subarray(1); }
    function outdated() { var base = k.load(saved()), own = k.classifier({ base: base, budget: 512 }); base.learn([1], 1); return own; }`;
  const options = [
    ...["budget: 100", "budget: 0", "budget: 2001 / 2", "seed: -1", 'rate: "1"', 'loss: "huber"'],
    ...['loss: "hinge"', "halflife: 9", 'method: "tree"', 'classes: ["a"]', "classesMax: 4097"],
    ...['classes: ["a", "b", "a"]', "base: saved(), classesMax: 3", "base: {}"],
    ...["base: k.regressor({ budget: 512 })", "base: k.classifier({ base: saved(), budget: 512 })"],
  ];
  const loads = [
    ...['"text"', "new Uint8Array(0)", "new Uint8Array(64)", "saved().subarray(0, 20)"],
    ...[
      "saved().subarray(0, 100)",
      "changed(99, 1)",
      "changed(4, 3)",
      "shifted(), { copy: false }",
    ],
    ...["saved({ base: saved() })", "saved(), { base: saved(), rebase: true }"],
    "saved({ base: saved() }), { base: saved({ seed: 2 }) }",
    'saved({ base: saved() }), { base: saved({ classes: ["a", "b"] }), rebase: true }',
  ];
  const calls = [
    ...options.map((given) => `k.classifier({ ${given} })`),
    ...loads.map((given) => `k.load(${given})`),
    ...["k.regressor({ classesMax: 3 })", 'k.regressor({ loss: "logistic" })'],
    ...["k.classifier({ classesMax: 3, budget: 512 }).predict([1])", "outdated().predict([1])"],
  ];
  expectAsOnNode(setUp, outcomes(calls));
});

testOnBoard("it says what is wrong", () => {
  const forged = seal(library.classifier({ budget: 512 }).save().with(7, 9));
  const said = {
    "kilolearn.classifier({ rate: 0 })": "INVALID_OPTION: rate",
    "kilolearn.classifier({ budget: 100 })": "BUDGET_TOO_SMALL: give 180",
    'kilolearn.classifier({ method: "net" })': "UNKNOWN_METHOD",
    'kilolearn.classifier().predict("words")': "INVALID_EXAMPLE",
    "kilolearn.classifier().predict({ age: 3 })": "INVALID_EXAMPLE",
    "kilolearn.windowFeatures([1])": "UNSUPPORTED",
    [`kilolearn.load(E.toUint8Array(atob("${Buffer.from(forged).toString("base64")}")))`]:
      "SNAPSHOT_INCONSISTENT",
    '(storage.write("kilolearn.bin", "other"), eval(storage.read("kilolearn.js")))':
      "UNSUPPORTED: kilolearn.bin is damaged or of another release",
    '(storage.erase("kilolearn.bin"), eval(storage.read("kilolearn.js")))':
      "UNSUPPORTED: Storage has no kilolearn.bin",
  };
  const setUp = `var storage = require("Storage");
    function message(call) { try { call(); } catch (error) { return error.message; } }`;
  const calls = Object.keys(said).map((call) => `message(function () { ${call}; })`);
  expect(evaluate(setUp, calls, filesOf("packed.bin"))).toEqual(Object.values(said));
});
