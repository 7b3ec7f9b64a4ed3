import { describe } from "vitest";
import { GESTURES, gestures } from "../../personal/people.js";
import { TASK_RUNS } from "../mcu/bundles.js";
import { expectGoldensContinued } from "../mcu/goldens.js";
import { evaluate, expectAsOnNode, filesOf, testOnBoard } from "./board.js";

const COUNT = 300;
const VARIANTS = {
  packed: { budget: "1KiB", seed: 4000000000, rate: 2, halfLife: 50 },
  net: { budget: "1KiB", seed: 4000000000 },
};

const streamOf = (...given) => `conformance(kilolearn, ${JSON.stringify(given).slice(1, -1)})`;

describe.each(["packed", "net"])("%s", (method) => {
  for (const [task, options] of [["binary", { budget: 2048 }], ...TASK_RUNS[method]]) {
    testOnBoard(`turns the conformance stream into Node's bytes, for ${task}`, () =>
      expectAsOnNode("", [streamOf({ method, ...options }, COUNT, task)]),
    );

    testOnBoard(`learns, saves and moves a personal part, for ${task}`, () => {
      const setUp = `var create = kilolearn.${task === "regression" ? "regressor" : "classifier"};
        function teach(model, from, to) { return learnConformance(kilolearn, model, from, to, "${task}"); }
        var shared = create(${JSON.stringify({ method, ...options })});
        teach(shared, 0, 80);
        var base = shared.save(), own = create({ base: base, budget: 768, halfLife: 100 });
        var sum = teach(own, 80, 110);
        own = kilolearn.load(own.save(), { base: base });
        sum += teach(own, 110, 130);
        base = undefined;
        teach(shared, 130, 140);
        own = kilolearn.load(own.save(), { base: shared, rebase: true });
        sum += teach(own, 140, 160)`;
      const top = "own.top(4).map(function (each) { return bitsOf(each.weight) + each.label; })";
      expectAsOnNode(setUp, ["toHex(own.save())", "bitsOf(sum)", top]);
    });
  }

  testOnBoard("gives Node's bytes with other options, in the build of that method alone", () =>
    expectAsOnNode(
      "",
      [streamOf({ method, ...VARIANTS[method] }, COUNT / 2)],
      filesOf(`${method}.bin`),
    ),
  );

  testOnBoard("continues from each of its golden snapshots", () =>
    expectGoldensContinued(method, (setUp, calls) => evaluate(setUp, calls)),
  );

  testOnBoard("teaches a personal part a class of its own", () => {
    const classes = GESTURES.slice(0, 2);
    const lessons = (model, rows) =>
      rows.map(({ x, y }) => `${model}.learn([${x.map(Math.round)}], "${y}");`).join("\n");
    const setUp = `var base = kilolearn.classifier(${JSON.stringify({ method, budget: 1024, classes })});
      ${lessons("base", gestures(60, { among: classes }))}
      var own = kilolearn.classifier({ base: base, budget: 640, classesMax: 4 });
      ${lessons("own", gestures(30, { seed: 2 }))}`;
    expectAsOnNode(
      setUp,
      ["toHex(own.save())", "own.classes", "base.classes"],
      filesOf(`${method}-personal.bin`),
    );
  });

  testOnBoard("reads every form of example as Node does", () => {
    const examples = [
      "[]",
      "[null, -2, 0, 7 / 3, 4e9]",
      "new Float32Array([1, 0, 5 / 2, 7, 8, 9])",
      "new Float64Array([1 / 3])",
      "new Int16Array([-300, 0, 5, 1, 1, 1, 1, 1, 1, 1, 2]).subarray(1)",
      String.raw`["", "a", "a", "say \"a\\b\"", "\b\t\n\v\f\r/", "\x00\x1f\x7f", "long ".repeat(30)]`,
      "kilolearn.sparse([9, 4294967295, 9, 0])",
      "kilolearn.sparse([], [])",
      "kilolearn.sparse(new Uint16Array([5, 3]), new Float64Array([1 / 3, 0]))",
      "kilolearn.sparse(new Uint32Array([7]), new Float32Array([2]))",
      "kilolearn.sparse(new Uint32Array([7, 8, 9]), new Float32Array([2, 3, 4]))",
      "kilolearn.sparse(new Uint32Array([9, 8, 7, 7, 4e9, 1]))",
      "kilolearn.sparse(new Uint32Array([1, 2, 3, 4, 5, 5]), new Float32Array([1, 0, 3, 4, 5, -5]))",
      "new Uint8Array(150).fill(3)",
    ];
    const setUp = `var model = kilolearn.classifier({ method: "${method}", budget: 1024 });
      function teach(x) { model.learn(x, true); model.learn(x, -1, 1 / 4); return bitsOf(model.probability(x, 0)); }`;
    const calls = examples.map((example) => `teach(${example})`);
    expectAsOnNode(setUp, [...calls, "toHex(model.save())"]);
  });
});

testOnBoard("makes Node's window features", () => {
  const setUp = `var samples = [], into = new Float32Array(16);
    for (var i = 0; i < 96; i++) samples.push(((i * i * 37) % 900 - 400) / 7);
    function bits(given, options) { return toHex(new Uint8Array(kilolearn.windowFeatures(given, options).buffer)); }`;
  expectAsOnNode(setUp, [
    "bits(samples)",
    "bits(new Int16Array(samples), { channels: 3 })",
    "bits([5], { bands: 0 })",
    "kilolearn.windowFeatures(samples, { channels: 2, bands: 2, into: into }) === into",
    "toHex(new Uint8Array(into.buffer))",
    ...[
      "[]",
      '"12"',
      "undefined",
      "[1, null]",
      "[1, 1e39]",
      "new Float32Array([1, NaN])",
      "[1, 2], { channels: 3 }",
      "[1], { channels: 0 }",
      "[1], { band: 1 }",
      "[1], { into: into }",
    ].map((given) => `outcome(function () { return bits(${given}); })`),
  ]);
});

testOnBoard("keeps class names beyond ASCII, which Espruino writes as escapes", () => {
  const setUp = String.raw`var model = kilolearn.classifier({ budget: 512, classes: ["caf\u00e9"], classesMax: 3 });
    model.learn([1], "\u00fcber");
    model = kilolearn.load(model.save())`;
  expectAsOnNode(setUp, ["model.classes", "model.predict([1])"]);
});
