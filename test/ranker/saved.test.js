import { describe, expect, test } from "vitest";
import { seal } from "../../src/memory/checksum.js";
import { classifier, load, plan, ranker } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { DISHES, diners, mean, serve, times } from "./support.js";

function trained(options, seed = 1) {
  const model = ranker(options);
  serve(model, diners(300, seed));
  return model;
}

describe("a personal part", () => {
  const base = trained();
  const context = { mood: "m0", table: "t0" };

  test("starts as its base, learns otherwise, and leaves the base as it was", () => {
    const [mine, before] = [ranker({ base, budget: "1KiB" }), base.save()];
    expect(mine.rank(context, DISHES)).toEqual(base.rank(context, DISHES));
    const contrary = diners(300, 2).map((round) =>
      round.wanted === "soup" ? { ...round, wanted: "cake" } : round,
    );
    expect(mean(serve(mine, contrary).slice(200))).toBeGreaterThan(0.9);
    expect(mine.rank(context, DISHES)[0].item).toBe("cake");
    expectSameBytes(base.save(), before);
    expect(mine.memory()).toEqual(plan({ method: "ranker", base, budget: "1KiB" }));
  });

  test("is not overturned by one odd reward", () => {
    const mine = ranker({ base, budget: "1KiB" });
    mine.learn(context, "soup", false);
    expect(mine.rank(context, DISHES)[0].item).toBe("soup");
  });

  test("reads numbers as its base does", () => {
    const shared = ranker();
    for (let i = 0; i < 100; i++) shared.learn({ age: 20 + (i % 50) }, { price: i }, i > 50);
    const mine = ranker({ base: shared });
    for (let i = 0; i < 20; i++) mine.learn({ age: 69 + i / 100 }, { price: 3 }, true);
    const valuesOf = (model) => model.explain({ age: 69 }, { price: 3 }).map(({ value }) => value);
    expect(valuesOf(mine).sort()).toEqual(valuesOf(shared).sort());
  });

  test("resumes on its base or on that one's bytes", () => {
    const whole = trained({ base: base.save(), names: true });
    const bytes = whole.save();
    serve(whole, diners(50, 3));
    for (const given of [base, base.save()]) {
      const resumed = load(bytes, { base: given });
      serve(resumed, diners(50, 3));
      expectSameBytes(resumed.save(), whole.save());
    }
  });

  test("needs its own base, unless it is moved", () => {
    const [bytes, other] = [trained({ base }).save(), trained({}, 2)];
    const codes = [{}, { base: other }].map((options) => refusal(() => load(bytes, options)).code);
    expect(codes).toEqual(["BASE_MISMATCH", "BASE_MISMATCH"]);
    expect(refusal(() => load(base.save(), { base })).code).toBe("BASE_MISMATCH");
    const moved = load(bytes, { base: other, rebase: true });
    expect(load(moved.save(), { base: other }).examples).toBe(300);
    other.learn(context, "soup", true);
    expect(refusal(() => moved.rank(context, DISHES)).code).toBe("BASE_MISMATCH");
  });

  test("stands only on a ranker that has no base itself", () => {
    const mine = ranker({ base });
    const bytes = mine.save();
    const calls = [
      () => ranker({ base: classifier() }),
      () => ranker({ base: "shared" }),
      () => classifier({ base }),
      () => load(bytes, { base: classifier(), rebase: true, copy: false }),
    ];
    for (const call of calls) expect(refusal(call).code).toBe("INVALID_OPTION");
    expect(refusal(() => ranker({ base: classifier().save() })).code).toBe("INVALID_OPTION");
    expect(refusal(() => ranker({ base: mine })).code).toBe("UNSUPPORTED");
    expectSameBytes(bytes, mine.save());
  });
});

describe("a forged snapshot", () => {
  const forgeries = {
    "a tag twice in a bucket": ({ weights }) => weights.set(times(2, () => 0x12345678)),
    "a negative variance": ({ state }) => state.fill(-1, 1, 2),
    "a huge bias": ({ state }) => state.fill(1e300, 0, 1),
    "a huge gain": ({ state }) => state.fill(1e300, 4, 5),
    "a cursor beyond the weights": ({ state }) => state.fill(1e9, 6, 7),
    "a shortfall that no rewards add up to": ({ state }) => state.fill(1e300, 7, 8),
    "more columns than there is room for": ({ itemColumnSizes }) => itemColumnSizes.fill(999),
    "names that run over": ({ names }) => names.fill(255),
  };

  test.each(Object.entries(forgeries))("with %s is refused", (_, forge) => {
    const { store } = trained({ names: true });
    forge(store.parts);
    expect(refusal(() => load(seal(store.bytes))).code).toBe("SNAPSHOT_INCONSISTENT");
  });
});
