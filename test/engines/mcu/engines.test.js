import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { espruino, SMALL_ENGINES } from "../../../bench/lib/engines.js";
import { scratchFolder } from "../../package/unpacked.js";
import { GESTURES, gestures } from "../../personal/people.js";
import { learnAll } from "../../support/streams.js";
import { conformance, conformanceExample, learnConformance, toHex } from "../conformance.js";
import { library, literalOf, METHODS, root, run, TASK_RUNS, testIn } from "./bundles.js";

/** Options that reach the code which a short stream with the defaults would not. */
const VARIANTS = {
  packed: { budget: "1KiB", seed: 4000000000, rate: 2, halfLife: 50 },
  net: { budget: "1KiB", seed: 4000000000 },
  awm: { budget: "1KiB", depth: 3 },
  truncation: { budget: 512, loss: "smoothed-hinge" },
  sofs: { budget: 512 },
  sgdt: { budget: "1KiB", maturity: 40, batchSize: 4, variant: "adam" },
};

/** Runs `kilolearn train` on the sparse examples of part of the conformance stream. */
function train(from, to, flags, resumed) {
  const cwd = scratchFolder();
  const lines = Array.from({ length: to - from }, (_, i) => conformanceExample(from + i))
    .filter(({ ids }) => ids)
    .map(
      ({ ids, values, label }) =>
        `${label ? "+1" : "-1"} ${ids.map((id, i) => `${id}:${values[i]}`).join(" ")}`,
    );
  writeFileSync(join(cwd, "rows.libsvm"), lines.join("\n"));
  if (resumed) writeFileSync(join(cwd, "resumed.kl"), resumed);
  const command = [
    join(root, "dist/cli.js"),
    "train",
    "rows.libsvm",
    "--save",
    "saved.kl",
    ...flags,
  ];
  execFileSync(process.execPath, command, { cwd, stdio: "pipe" });
  return new Uint8Array(readFileSync(join(cwd, "saved.kl")));
}

let trainedByCli;

for (const engine of SMALL_ENGINES) {
  // Espruino interprets the text itself, a hundred times more slowly than the others run.
  const count = engine === espruino ? 200 : 1000;

  for (const method of METHODS) {
    testIn(engine, `${method} turns the conformance stream into Node's bytes`, () => {
      const runs = [
        [{ method, budget: 2048 }, count],
        [{ method, ...VARIANTS[method] }, count / 2],
        ...TASK_RUNS[method].map(([task, options]) => [{ method, ...options }, count / 2, task]),
      ];
      const calls = runs.map(
        (given) => `conformance(kilolearn, ${JSON.stringify(given).slice(1, -1)})`,
      );
      const expected = runs.map((given) => conformance(library, ...given));
      expect(run(engine, method, "", `[${calls}]`)).toEqual(expected);
    });
  }

  testIn(engine, "carries on a model of the command line's, which carries on the engine's", () => {
    trainedByCli ??= train(0, 300, ["--budget", "2KiB"]);
    const setUp = `var loaded = kilolearn.load(${literalOf(trainedByCli)}, { copy: false });
      var own = kilolearn.classifier({ budget: 2048 });
      learnConformance(kilolearn, loaded, 300, 360);
      learnConformance(kilolearn, own, 0, 60)`;
    const [carriedOn, own] = run(
      engine,
      "packed",
      setUp,
      "[toHex(loaded.save()), toHex(own.save())]",
    );
    const onNode = library.load(trainedByCli);
    learnConformance(library, onNode, 300, 360);
    expect(carriedOn).toBe(toHex(onNode.save()));

    const whole = library.classifier({ budget: 2048 });
    learnConformance(library, whole, 0, 60);
    for (let index = 60; index < 120; index++) {
      const { ids, values, label } = conformanceExample(index);
      if (ids) whole.learn(library.sparse(ids, values), label);
    }
    const resumed = train(60, 120, ["--resume", "resumed.kl"], Buffer.from(own, "hex"));
    expect(toHex(resumed)).toBe(toHex(whole.save()));
  });

  testIn(engine, "teaches a personal part a class of its own, from kept rows", () => {
    const classes = GESTURES.slice(0, 2);
    const shared = library.classifier({ method: "net", budget: 1024, classes });
    const base = learnAll(shared, gestures(200, { among: classes })).save();
    const own = gestures(30, { seed: 2 }).map(({ x, y }) => ({ x: x.map(Math.round), y }));
    const options = { budget: 640, classesMax: 4, halfLife: 100 };
    const setUp = `var options = ${JSON.stringify(options)}; options.base = ${literalOf(base)};
      var model = kilolearn.classifier(options);
      ${JSON.stringify(own)}.forEach(function (row) { model.learn(row.x, row.y); })`;
    expect(run(engine, "net", setUp, "toHex(model.save())")).toBe(
      toHex(learnAll(library.classifier({ ...options, base }), own).save()),
    );
  });

  testIn(engine, "learns a personal part on a base that it reads in place", () => {
    const trained = library.classifier({ budget: 2048 });
    learnConformance(library, trained, 0, 300);
    const base = trained.save();
    const inFlash = `require("Storage").write("base", base);
      base = new Uint8Array(require("Storage").readArrayBuffer("base"));`;
    const setUp = `var base = ${literalOf(base)}; ${engine === espruino ? inFlash : ""}
      var model = kilolearn.classifier({ base: base, budget: 512 });
      learnConformance(kilolearn, model, 300, 330);
      model = kilolearn.load(model.save(), { base: base });
      var sum = learnConformance(kilolearn, model, 330, 360)`;
    const onNode = library.classifier({ base, budget: 512 });
    learnConformance(library, onNode, 300, 330);
    const sum = learnConformance(library, onNode, 330, 360);
    const expected = [onNode.save(), new Uint8Array(Float64Array.of(sum).buffer), base].map(toHex);
    expect(run(engine, "packed", setUp, "[toHex(model.save()), bitsOf(sum), toHex(base)]")).toEqual(
      expected,
    );
  });

  testIn(
    engine,
    "reads named classes and raw non-ASCII tokens, and refuses with Node's codes",
    () => {
      const named = library.classifier({ budget: 512, classes: ["ham", "spam"] });
      const steps = `var codes = [];
      function attempt(call) { try { call(); codes.push("accepted"); } catch (error) { codes.push(error.code); } }
      var model = kilolearn.load(${literalOf(named.save())});
      model.learn(["é", "приз", "中文", "🎉", ""], "spam");
      attempt(function () { model.learn(["a"], true); });
      attempt(function () { model.learn([1, NaN], "ham"); });
      attempt(function () { model.learn([1, 1e39], "ham"); });
      attempt(function () { model.learn(["a", 1], "ham"); });
      attempt(function () { model.learn(kilolearn.sparse([-1]), "ham"); });
      attempt(function () { model.learn(kilolearn.sparse([4294967296]), "ham"); });
      attempt(function () { model.learn([], "ham"); });
      attempt(function () { kilolearn.classifier({ budget: 64 }); });
      attempt(function () { kilolearn.classifier({ rat: 1 }); });
      attempt(function () { kilolearn.load(model.save().subarray(0, 100)); });
      attempt(function () { var bytes = model.save(); bytes[99] ^= 1; kilolearn.load(bytes); });
      attempt(function () { kilolearn.classifier({ classes: ["a", "b", "a"] }); });
      attempt(function () { kilolearn.classifier({ classes: [1, "1"] }); });
      attempt(function () { kilolearn.classifier({ classesMax: 3 }).predict([1]); });
      attempt(function () { kilolearn.classifier({ classesMax: 3, labelBytes: 4 }).learn([1], "long"); });
      attempt(function () { kilolearn.classifier({ classesMax: 3 }).learn([1], NaN); });
      attempt(function () { kilolearn.regressor().learn([1], Infinity); });
      attempt(function () { kilolearn.regressor().learn([1], "1"); });
      attempt(function () { kilolearn.load("text"); })`;
      const result = '[codes, model.predict(["приз"]), toHex(model.save())]';
      const onNode = new Function("kilolearn", "toHex", `${steps}; return ${result}`)(
        library,
        toHex,
      );
      expect(run(engine, "packed", steps, result)).toEqual(onNode);
    },
  );
}

testIn(espruino, "declares no global but its own", () => {
  const setUp = `var names = Object.keys(this), options = { budget: 512, halfLife: 9, classesMax: 4 };
      conformance(kilolearn, options, 12, "classes")`;
  const added = "Object.keys(this).filter(function (name) { return names.indexOf(name) < 0; })";
  // Espruino makes each built-in a global when it is first used.
  const isNew = (name) => !/^(names|options|[A-Z]\w{3,})$/.test(name);
  expect(run(espruino, "packed", setUp, added).filter(isNew)).toEqual([]);
});
