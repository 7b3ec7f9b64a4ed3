import { expect, test } from "vitest";
import * as kilolearn from "../../dist/index.js";
import { conformance, conformanceExample, learnConformance } from "./conformance.js";

test.each([
  ["binary", {}],
  ["classes", { classesMax: 4 }],
  ["regression", {}],
])("the conformance stream gives the same results on WASM and on JS: %s", (task, options) => {
  const on = (engine) => {
    const library = { ...kilolearn, load: (bytes) => kilolearn.load(bytes, { engine }) };
    return conformance(library, { ...options, budget: 2048, engine }, 2000, task);
  };
  expect(on("wasm")).toEqual(on("js"));
});

test("the conformance stream can be learned, from its large ids too", () => {
  const model = kilolearn.classifier({ budget: 2048 });
  learnConformance(kilolearn, model, 0, 1500);
  const later = Array.from({ length: 500 }, (_, i) => conformanceExample(1500 + i));
  const wrong = later.filter(
    ({ tokens, ids, values, label }) =>
      model.predict(tokens ?? kilolearn.sparse(ids, values)) !== label,
  );
  expect(wrong.length).toBeLessThan(150);
  const [heaviest] = model.explain(kilolearn.sparse([2 ** 31 + 1]));
  expect(heaviest.contribution).toBeGreaterThan(1);
});
