import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seal } from "../../../src/memory/checksum.js";
import { GESTURES, gestures, trips } from "../../personal/people.js";
import { expectSameBytes, refusal } from "../../support/checks.js";
import { learnAll } from "../../support/streams.js";
import { learnConformance } from "../conformance.js";
import { library, METHODS, openBundle, TASK_RUNS } from "./bundles.js";

const device = openBundle("packed");

function trained(kilolearn, options, count = 200, task = "binary") {
  const model = kilolearn[task === "regression" ? "regressor" : "classifier"](options);
  learnConformance(kilolearn, model, 0, count, task);
  return model;
}

/** The code that a call is refused with, or what it returns. */
function outcome(call) {
  try {
    return call();
  } catch (error) {
    expect(error.name, error.stack).toBe("KilolearnError");
    return error.code;
  }
}

describe.each(METHODS)("the %s bundle", (method) => {
  const bundle = openBundle(method);

  test("treats any examples as the library does", () => {
    const id = fc.oneof(fc.nat(6), fc.nat(2 ** 32 - 1));
    const value = fc.oneof(
      fc.constantFrom(0, 1, -1, 3e38, 5e19, 1e-30, 1e39, Number.NaN),
      fc.double({ min: -99, max: 99 }),
    );
    const input = fc.oneof(
      fc.array(fc.tuple(id, value)).map(
        (pairs) => (kilolearn) =>
          kilolearn.sparse(
            pairs.map(([each]) => each),
            pairs.map(([, each]) => each),
          ),
      ),
      fc.oneof(fc.array(fc.string({ unit: "binary" })), fc.array(value)).map((list) => () => list),
    );
    const lesson = fc.tuple(
      input,
      fc.constantFrom(true, false, 1, 0, -1, 2),
      fc.constantFrom(undefined, 1e-6, 3, 1e6, 0),
    );
    const follow = (kilolearn, lessons) => {
      const model = kilolearn.classifier({ method, budget: 1024 });
      const outcomes = lessons.map(([make, label, weight]) => [
        outcome(() => model.probability(make(kilolearn), false)),
        outcome(() => model.predict(make(kilolearn))),
        typeof outcome(() => model.learn(make(kilolearn), label, weight)),
      ]);
      return [outcomes, model.top(5), model.top(Number.POSITIVE_INFINITY), model.save()];
    };
    const same = (lessons) =>
      void expect(follow(bundle, lessons)).toEqual(follow(library, lessons));
    fc.assert(fc.property(fc.array(lesson, { maxLength: 40, size: "max" }), same), {
      seed: 1,
      numRuns: 12,
    });
  });

  const runs = [["binary", { budget: 512 }], ...TASK_RUNS[method]];

  test.each(runs)("accepts the same forged snapshots as the library: %s", (task, options) => {
    const saved = trained(library, { method, ...options, seed: 7 }, 60, task).save();
    const same = (at, byte) => {
      const forged = seal(saved.with(at, byte));
      const accepts = (kilolearn) => typeof outcome(() => kilolearn.load(forged)) === "object";
      // Byte 6 may come to name a method that only the library has.
      if (at !== 6) expect(accepts(bundle)).toBe(accepts(library));
    };
    const place = fc.oneof(fc.nat(150), fc.nat(saved.length - 1));
    fc.assert(fc.property(place, fc.oneof(fc.nat(255), fc.constantFrom(127, 255)), same), {
      seed: 1,
      numRuns: 200,
    });
  });

  test("learns a personal part as the library does", () => {
    const base = trained(library, { method, budget: 2048 }).save();
    const options = { method, base, budget: 1024 };
    expectSameBytes(trained(bundle, options).save(), trained(library, options).save());
  });
});

describe.each(["packed", "net"])("a personal part in %s's script", (method) => {
  const bundle = openBundle(method);
  const onColumns = (rows) => rows.map(({ x, y }) => ({ x: [x.metres, x.hour], y }));

  test("corrects a regressor as the library does", () => {
    const base = learnAll(
      library.regressor({ method, budget: 2048 }),
      onColumns(trips(300, 1)),
    ).save();
    const own = onColumns(trips(60, 2, (distance) => 50 + distance));
    const follow = (kilolearn) => {
      const model = learnAll(kilolearn.regressor({ base, budget: 512, halfLife: 40 }), own);
      return [model.save(), model.top(), kilolearn.load(model.save(), { base }).predict(own[0].x)];
    };
    expect(follow(bundle)).toEqual(follow(library));
  });

  test.each([2, 3])("adds a class to %i as the library does", (count) => {
    const classes = GESTURES.slice(0, count);
    const shared = library.classifier({ method, budget: 2048, classes });
    const base = learnAll(shared, gestures(300, { among: classes })).save();
    const own = gestures(90, { seed: 2, tilt: 0.3 });
    const follow = (kilolearn) => {
      const model = learnAll(kilolearn.classifier({ base, budget: 768, classesMax: 4 }), own);
      return [model.save(), own.map(({ x, y }) => model.probability(x, y))];
    };
    expect(follow(bundle)).toEqual(follow(library));
  });
});

test.each([
  ["classifier", undefined],
  ["regressor", undefined],
  ["classifier", { classesMax: 500 }],
])("with no budget, %s(%j) is the library's", (call, options) => {
  expectSameBytes(device[call](options).save(), library[call](options).save());
});

test.each([
  { classes: ["a", "b"] },
  { classes: ["a", "b", 0] },
  { classesMax: 2 },
  { classesMax: 4 },
  { classes: [true], classesMax: 9, labelBytes: 12 },
])("with %j, it treats any labels as the library does, in a personal part too", (options) => {
  const label = fc.constantFrom("a", "b", "ключ", 0, -0, 2.5, true, undefined, null, Number.NaN);
  const lesson = fc.tuple(fc.array(fc.constantFrom("x", "y", "z")), label);
  const teach = (model, lessons) => [
    lessons.map(([input, each]) => [
      outcome(() => model.predict(input)),
      outcome(() => model.probability(input, each)),
      outcome(() => model.top(2, each)),
      outcome(() => model.learn(input, each)),
    ]),
    model.top(),
    model.classes,
    model.save(),
  ];
  const follow = (kilolearn, first, second) => {
    const base = kilolearn.classifier({ ...options, budget: 1024 });
    const ofBase = teach(base, first);
    const personal = kilolearn.classifier({ base, budget: 1024 });
    return [
      ofBase,
      teach(personal, second),
      teach(kilolearn.load(personal.save(), { base }), first),
    ];
  };
  const same = (...lessons) =>
    void expect(follow(device, ...lessons)).toEqual(follow(library, ...lessons));
  fc.assert(fc.property(fc.array(lesson), fc.array(lesson), same), { seed: 1, numRuns: 30 });
});

test("a regressor treats any targets and weights as the library does", () => {
  const target = fc.oneof(
    fc.double({ min: -99, max: 99 }),
    fc.constantFrom(1e100, -2e100, "1", true),
  );
  const lesson = fc.tuple(fc.array(fc.nat(9)), target, fc.constantFrom(undefined, 3, 0));
  const follow = (kilolearn, lessons) => {
    const model = kilolearn.regressor({ budget: 512, loss: "huber" });
    const outcomes = lessons.map((each) => [
      outcome(() => model.learn(...each)),
      model.predict(each[0]),
    ]);
    return [outcomes, model.top(3), model.save()];
  };
  const same = (lessons) => void expect(follow(device, lessons)).toEqual(follow(library, lessons));
  fc.assert(fc.property(fc.array(lesson, { size: "medium" }), same), { seed: 1, numRuns: 20 });
});

test("a base that has been asked for labels is the same base", () => {
  const base = trained(library, { budget: 1024, labelShare: 0.5 });
  const unasked = base.save();
  base.shouldAsk(["win"]);
  const saved = device.classifier({ base: base.save(), budget: 512 }).save();
  expectSameBytes(saved, library.classifier({ base, budget: 512 }).save());
  expectSameBytes(device.load(saved, { base: unasked }).save(), saved);
});

test("it carries along labels, fields, names and the state of asking", () => {
  const classes = ["ключ", 7];
  const options = {
    budget: 2048,
    classes,
    fields: { age: "number" },
    names: true,
    labelShare: 0.1,
  };
  const full = library.classifier(options);
  full.learn({ age: "41", city: "Oslo" }, 7);
  full.shouldAsk({ age: 3 });
  const model = device.load(full.save());
  for (let i = 0; i < 50; i++) {
    model.learn(device.sparse([i % 2, 9]), classes[i % 2]);
    full.learn(library.sparse([i % 2, 9]), classes[i % 2]);
  }
  expect(model.predict(device.sparse([0, 9]))).toBe("ключ");
  expectSameBytes(model.save(), full.save());
  const personal = (kilolearn) =>
    kilolearn.classifier({ base: library.classifier({ classes }).save(), budget: 512 });
  expectSameBytes(personal(device).save(), personal(library).save());
});

test("without a copy, it learns in the bytes that it was given", () => {
  const bytes = trained(device, { budget: 512 }).save();
  const before = bytes.slice();
  device.load(bytes).learn(["a"], true);
  expect(bytes).toEqual(before);
  const model = device.load(bytes, { copy: false });
  model.learn(["a"], true);
  expectSameBytes(seal(bytes), model.save());
});

test("models that take turns do not disturb each other", () => {
  const models = [512, 2048].map((budget) => device.classifier({ budget }));
  for (let i = 0; i < 200; i++)
    for (const model of models) learnConformance(device, model, i, i + 1);
  expectSameBytes(models[0].save(), trained(library, { budget: 512 }).save());
  expectSameBytes(models[1].save(), trained(library, { budget: 2048 }).save());
});

test("a personal part moves to another base only when asked", () => {
  const [first, second] = [100, 200].map((count) =>
    trained(library, { budget: 1024 }, count).save(),
  );
  const saved = trained(device, { base: first, budget: 512, rate: 2 }).save();
  const moved = (kilolearn) => kilolearn.load(saved, { base: second, rebase: true }).save();
  expectSameBytes(moved(device), moved(library));
  expect(refusal(() => device.load(saved, { base: second })).code).toBe("BASE_MISMATCH");
});

const snapshot = (options) => library.classifier({ budget: 1024, ...options }).save();
const personal = () => snapshot({ base: snapshot() });

test.each(
  Object.entries({
    "a small budget": (k) => k.classifier({ budget: 100 }),
    "a fractional budget": (k) => k.classifier({ budget: 1000.5 }),
    "a negative seed": (k) => k.classifier({ seed: -1 }),
    "a rate as text": (k) => k.classifier({ rate: "1" }),
    "a regressor's loss": (k) => k.classifier({ loss: "huber" }),
    "an unknown loss": (k) => k.classifier({ loss: "hinge" }),
    "an unknown option": (k) => k.classifier({ halflife: 9 }),
    "an unknown method": (k) => k.classifier({ method: "tree" }),
    "one class": (k) => k.classifier({ classes: ["a"] }),
    "too many classes": (k) => k.classifier({ classesMax: 4097 }),
    "classes for a regressor": (k) => k.regressor({ classesMax: 3 }),
    "a classifier's loss": (k) => k.regressor({ loss: "logistic" }),
    "classes beside a base": (k) => k.classifier({ base: snapshot(), classesMax: 3 }),
    "a regressor as a base": (k) => k.classifier({ base: k.regressor().save() }),
    "a format before the first": (k) => k.load(seal(snapshot().with(4, 0))),
    "no example": (k) => k.classifier().predict(),
    "a number as an example": (k) => k.classifier().predict(3),
    "too few values": (k) => k.classifier().predict(k.sparse([1, 2], [1])),
    "a fractional id": (k) => k.classifier().predict(k.sparse([0.5])),
    "a value as text": (k) => k.classifier().predict(k.sparse([1], ["1"])),
    "a missing label": (k) => k.classifier().learn(["a"]),
    "a negative count": (k) => k.classifier().top(-1),
    "other bytes": (k) => k.load(new Uint8Array(64)),
    "part of a header": (k) => k.load(snapshot().subarray(0, 20)),
    "extra bytes": (k) => k.load(Uint8Array.of(...snapshot(), 0, 0, 0, 0)),
    "a later format": (k) => k.load(seal(snapshot().with(4, 3))),
    "misaligned bytes": (k) => k.load(Uint8Array.of(0, ...snapshot()).subarray(1), { copy: false }),
    "a personal part alone": (k) => k.load(personal()),
    "a base for a whole model": (k) => k.load(snapshot(), { base: snapshot(), rebase: true }),
    "a base with other classes": (k) =>
      k.load(personal(), { base: snapshot({ classes: ["a", "b"] }), rebase: true }),
    "a personal model as a base": (k) => k.classifier({ base: k.classifier({ base: snapshot() }) }),
    "a base that has learned since": (k) => {
      const base = k.classifier();
      const model = k.classifier({ base });
      base.learn(["a"], true);
      model.predict(["a"]);
    },
  }),
)("it refuses %s with the library's code", (_name, call) => {
  expect(refusal(() => call(device)).code).toBe(refusal(() => call(library)).code);
});

test.each([
  ["UNKNOWN_METHOD", () => device.load(snapshot({ method: "awm" }))],
  ["UNSUPPORTED", () => openBundle("awm").regressor()],
  ["INVALID_OPTION: rate", () => device.classifier({ rate: 0 })],
  ["BUDGET_TOO_SMALL: give 180", () => device.classifier({ budget: 100 })],
])("it says %s", (message, call) => {
  expect(refusal(call).message).toBe(message);
});

test.each([["words"], [{ age: 3 }]])(
  "it refuses %j, which only the library can encode",
  (input) => {
    expect(refusal(() => device.classifier().predict(input)).code).toBe("INVALID_EXAMPLE");
  },
);
