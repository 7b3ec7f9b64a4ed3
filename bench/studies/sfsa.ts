import { type Classifier, classifier, type Regressor, regressor, type Sparse } from "kilolearn";
import { mean, printTable } from "../lib/report.js";
import { correlatedSource, type Source, scatteredSource } from "../lib/selection-data.js";
import { areaUnderCurve, holdOut, teach, trueFound } from "../lib/selection-scores.js";

// Tables 1 to 3 of Sun and Barbu: 100 true features among 10,000, and maturity at the last example.

const SHAPE = { dimension: 10_000, informative: 100 };
const SGDT = { method: "sgdt" };
const SFSA = { method: "sfsa" };
const NESTEROV = { ...SFSA, variant: "nesterov", batchSize: 25 };
const ADAM = { ...SFSA, variant: "adam", batchSize: 25 };

interface Trial {
  title: string;
  source: Source;
  examples: number;
  tests: number;
  regression?: boolean;
  forms: Record<string, string | number>[];
}

function outputOf(model: Classifier | Regressor, x: Sparse): number {
  return "probability" in model ? model.probability(x) : model.predict(x);
}

function report({ title, source, examples, tests, regression, forms }: Trial): void {
  const shared = { dimension: SHAPE.dimension, features: SHAPE.informative, maturity: examples };
  const models = forms.map((form) =>
    (regression ? regressor : classifier)({ ...shared, budget: "512KiB", ...form }),
  );
  teach(models, source, examples);
  const rows = holdOut(models, source, tests, outputOf).map((outcomes, i) => {
    const squares = outcomes.map(({ output, label }) => (output - label) ** 2);
    return {
      Options: Object.entries(forms[i])
        .map((entry) => entry.join(" "))
        .join(", "),
      Bytes: models[i].memory().totalBytes,
      "True features found": trueFound(models[i], source),
      [regression ? "Test RMSE" : "Test AUC"]: regression
        ? Math.sqrt(mean(squares)).toFixed(2)
        : areaUnderCurve(outcomes).toFixed(3),
    };
  });
  printTable(`${title}, ${examples} examples`, rows);
}

report({
  title: "Sparse X1",
  source: scatteredSource({ ...SHAPE, nonZeros: 200 }, 1),
  examples: 100_000,
  tests: 10_000,
  forms: [SGDT, SFSA, NESTEROV, { ...SGDT, budget: "32KiB" }, { ...SFSA, budget: "32KiB" }],
});
report({
  title: "Correlated classification",
  source: correlatedSource({ ...SHAPE, regression: false }, 1),
  examples: 30_000,
  tests: 1000,
  forms: [SGDT, SFSA, NESTEROV, ADAM],
});
report({
  title: "Correlated regression",
  source: correlatedSource({ ...SHAPE, regression: true }, 1),
  examples: 20_000,
  tests: 1000,
  regression: true,
  forms: [SGDT, SFSA, NESTEROV],
});
for (const examples of [3000, 10_000, 30_000]) {
  report({
    title: "Classification with independent features",
    source: correlatedSource({ ...SHAPE, regression: false, independent: true }, 1),
    examples,
    tests: 1000,
    forms: [SGDT, SFSA],
  });
}
