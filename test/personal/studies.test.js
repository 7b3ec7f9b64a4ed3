import { expect } from "vitest";
import { motionAccuracies, readPeople } from "../../bench/lib/motion.js";
import { classifierAucs } from "../../bench/lib/personal-ratings.js";
import { testWithData } from "../support/checks.js";

const TIMEOUT_MS = 120000;

testWithData(
  "film ratings never make a person's ranking worse",
  () => {
    const [base, ...later] = classifierAucs("packed");
    for (const [i, gain] of [0, 0.002, 0.018].entries())
      expect(later[i] - base).toBeGreaterThan(gain);
  },
  TIMEOUT_MS,
);

testWithData(
  "on a smartwatch, one class alone costs nothing much, and on net every other way gains",
  () => {
    const people = readPeople();
    for (const [method, least] of [
      ["packed", -0.005],
      ["net", 0.015],
    ]) {
      const {
        None: base,
        "One class only": oneClass,
        ...others
      } = motionAccuracies(people, method);
      expect(oneClass - base, method).toBeGreaterThan(-0.005);
      for (const [way, accuracy] of Object.entries(others))
        expect(accuracy - base, `${way} on ${method}`).toBeGreaterThan(least);
    }
  },
  TIMEOUT_MS,
);
