import { expect, test } from "vitest";
import { dfls, load } from "../../targets/entries/index.js";
import { forms } from "../common/drivers.js";
import { refusal } from "../support/checks.js";

const cases = [
  ["rap", "covariance", 1, 1e9],
  ["rap", "weights", 0, 1e300],
  ["isb-pls", "covariance", 0, -1],
  ["ifkda", "centres", 0, -1e308],
  ["roofs", "weights", 1, 6e307],
  ["dfls", "targets", 0, -1e308],
  ["dfls", "state", 0, 3],
  ["dfls", "state", 1, 0],
];

for (const [name, part, index, value] of cases) {
  for (const [title, , driver] of forms.filter(([, method]) => method.name === name)) {
    test(`${title} refuses a snapshot with ${value} in ${part}`, () => {
      const model = driver.create(driver.options);
      driver.feed(model, 0, 30);
      model.store.parts[part][index] = value;
      expect(refusal(() => load(model.save())).code).toBe("SNAPSHOT_INCONSISTENT");
    });
  }
}

test("dfls refuses a snapshot with a target that its loss does not take", () => {
  for (const [loss, target] of [
    ["logistic", 22],
    ["poisson", -1],
  ]) {
    const model = dfls({ loss, rows: 4, features: 1 });
    model.fit([[1, 2, 3, 4]], [0, 1, 0, 1]);
    model.store.parts.targets[1] = target;
    expect(refusal(() => load(model.save())).code).toBe("SNAPSHOT_INCONSISTENT");
  }
});
