import { expect, test } from "vitest";
import { classifier, regressor, riskFinder, text } from "../../targets/entries/index.js";
import { expectSameBytes } from "../support/checks.js";

const other = classifier({ names: true });
const busy = (value) => {
  other.learn("words of another call", true);
  other.learnBatch({ ids: [9, 2], offsets: [0, 2], labels: [false] });
  other.explain({ some: "field" });
  return value;
};

test.each([
  ["a classifier", () => classifier({ names: true }), true],
  ["a personal part", () => classifier({ base: classifier(), names: true }), true],
  ["a regressor", () => regressor({ names: true }), 3],
  ["a finder", () => riskFinder(), true],
])("%s reads a record whose getter calls another model as it is given", (_, make, label) => {
  let reads = 0;
  const plain = { subject: text("Win a prize"), mood: "glad", hour: 23 };
  const nested = {
    subject: plain.subject,
    get mood() {
      reads++;
      return busy("glad");
    },
    hour: 23,
  };
  const [fromPlain, fromNested] = [plain, nested].map((record) => {
    const model = make();
    for (const each of [label, 0]) model.learn(record, each);
    return model;
  });
  expectSameBytes(fromNested.save(), fromPlain.save());
  expect(reads).toBe(2);
  expect(fromNested.explain?.(nested)).toEqual(fromPlain.explain?.(plain));
});

test("a batch's nameOf may call another model", () => {
  const batch = { ids: [1, 2, 3, 4], offsets: [0, 2, 4], labels: [true, false] };
  const [plain, nested] = [String, (id) => busy(String(id))].map((nameOf) => {
    const model = classifier({ names: true });
    const scores = new Float64Array(2);
    return [model.learnBatch({ ...batch, nameOf }, scores), scores, model.save()];
  });
  expect(nested).toEqual(plain);
});
