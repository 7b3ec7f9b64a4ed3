import { expect } from "vitest";
import { report, resultOf } from "../../../bench/lib/engines.js";
import { firmware } from "../../../bench/lib/firmware.js";
import { learnConformance } from "../conformance.js";
import { library, literalOf } from "../mcu/bundles.js";
import { evaluate, evaluateOnNode, expectAsOnNode, filesOf, testOnBoard } from "./board.js";

const base64Of = (bytes) => Buffer.from(bytes).toString("base64");

testOnBoard("an 8 KiB model learns, saves and loads", () => {
  const setUp = `var model = kilolearn.classifier({ budget: "8KiB" });
    learnConformance(kilolearn, model, 0, 100);
    var saved = model.save();
    model = undefined;
    model = kilolearn.load(saved, { copy: false });
    saved = undefined;
    learnConformance(kilolearn, model, 100, 120)`;
  expectAsOnNode(setUp, ["toHex(model.save().subarray(0, 64))"]);
});

testOnBoard("a 1 KiB personal part learns on an 8 KiB base in flash, which takes no lesson", () => {
  const trained = library.classifier({ budget: "8KiB" });
  learnConformance(library, trained, 0, 500);
  const base = trained.save();
  const work = `var model = kilolearn.classifier({ base: base, budget: "1KiB" });
    learnConformance(kilolearn, model, 500, 550);
    model = kilolearn.load(model.save(), { base: base });
    learnConformance(kilolearn, model, 550, 600)`;
  const lesson = "outcome(function () { kilolearn.load(base, { copy: false }).learn([1], true); })";
  const [saved, isInPlace, refusal] = evaluate(
    `var base = new Uint8Array(require("Storage").readArrayBuffer("base")); ${work}`,
    ["toHex(model.save())", "E.getAddressOf(base, true) !== 0", lesson],
    { ...filesOf("packed-personal.bin"), base },
  );
  expect([saved]).toEqual(
    evaluateOnNode(`var base = ${literalOf(base)}; ${work}`, ["toHex(model.save())"]),
  );
  // From external flash, it is a copy in RAM.
  expect(refusal).toBe(isInPlace ? "UNSUPPORTED" : "accepted");
});

testOnBoard("without a copy, it learns in the bytes that it was given", () => {
  const setUp = `var bytes = kilolearn.classifier({ budget: 512 }).save();
    kilolearn.load(bytes).learn(["a"], true);
    var before = toHex(bytes), model = kilolearn.load(bytes, { copy: false });
    model.learn(["a"], true)`;
  expectAsOnNode(setUp, ["before", "toHex(bytes.subarray(12))"]);
});

testOnBoard("models carry on when E.defrag() has moved them", () => {
  const setUp = `var litter = [], watched = [];
    function make(options) {
      var saved = kilolearn.classifier(options).save();
      litter.push(new Uint8Array(2000 + 14 * litter.length));
      watched.push(new Uint8Array(saved));
      return kilolearn.load(watched[watched.length - 1], { copy: false, base: options.base });
    }
    function addresses() { return watched.map(function (bytes) { return E.getAddressOf(bytes, true); }); }
    var base = make({ method: "net", budget: 1024 });
    learnConformance(kilolearn, base, 0, 8);
    var own = make({ base: base, budget: 512 }), other = make({ budget: 512, classesMax: 3 });
    for (var round = 0; round < 3; round++) {
      litter.shift();
      if (!round) var first = E.getAddressOf && addresses();
      E.defrag();
      learnConformance(kilolearn, own, 3 * round, 3 * round + 3);
      other.learn(["token", "round " + round], round);
    }`;
  const saved = ["toHex(own.save())", "toHex(other.save())"];
  const [before, after, ...models] = evaluate(setUp, ["first", "addresses()", ...saved]);
  expect(after).not.toEqual(before);
  expect(models).toEqual(evaluateOnNode(setUp, saved));
});

testOnBoard("it carries on when its code and a base have moved, in Storage or in RAM", () => {
  const trained = library.classifier({ budget: 512 });
  learnConformance(library, trained, 0, 50);
  const base = trained.save();
  const script = `var storage = require("Storage"), litter = new Uint8Array(40000 * (process.memory().total > 8000));
    var kilolearn = require("kilolearn.js");
    var base = new Uint8Array(storage.readArrayBuffer("base"));
    var model = kilolearn.classifier({ base: base, budget: 512 });
    model.learn(["a"], true);
    litter = undefined;
    var before = E.getAddressOf(base, true);
    storage.erase("litter");
    storage.compact();
    E.defrag();
    model.learn(["b"], false);
    ${report("[btoa(model.save()), !before || E.getAddressOf(base, true) < before]")}`;
  const files = { litter: "x".repeat(300), base, ...filesOf("packed-personal.bin") };
  const onNode = library.classifier({ base, budget: 512 });
  onNode.learn(["a"], true);
  onNode.learn(["b"], false);
  expect(resultOf(firmware.run(script, files))).toEqual([base64Of(onNode.save()), true]);
});

testOnBoard("its calls leave no variable behind, refused or not", () => {
  const setUp = `var model = kilolearn.classifier({ budget: 1024, classesMax: 4 });
    function usageAfter(from, to) {
      learnConformance(kilolearn, model, from, to, "classes");
      outcome(function () { model.learn(["a", 1], 7); });
      kilolearn.load(model.save()).top();
      return process.memory().usage;
    }
    var early = 0, late = 0;
    early = usageAfter(0, 80);
    late = usageAfter(80, 160)`;
  expect(evaluate(setUp, ["late - early"])).toEqual([0]);
});
