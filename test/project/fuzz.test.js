import { expect, test } from "vitest";
import { inputOf, judge } from "../../scripts/fuzz/trial.js";
import { forms } from "../../scripts/project/forms.js";

test("forged snapshots of every form are refused, or are models like any other", () => {
  const verdicts = Array.from({ length: 4 * forms.length }, (_, trial) => {
    const { form, bytes } = inputOf(trial);
    const verdict = judge(form, bytes);
    expect(["refused", "survived"], `trial ${trial} of ${form[0]}`).toContain(verdict);
    return verdict;
  });
  expect(new Set(verdicts).size).toBe(2);
});

test("a crash and a difference between engines are faults", () => {
  const { form, original } = inputOf(0);
  const [title, method, driver] = form;
  const bytes = driver.create({ ...driver.options, budget: original.budgetBytes }).save();
  const judgeWith = (feed) => judge([title, method, { ...driver, feed }], bytes);
  expect(judgeWith(driver.feed)).toBe("survived");
  expect(judgeWith((model) => model.missing())).toMatch(/^crashes: TypeError/);
  expect(judgeWith((model) => driver.feed(model, 0, model.engine.length))).toBe(
    "differs between engines",
  );
});
