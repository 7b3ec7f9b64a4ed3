import { classifier } from "kilolearn";
import { mean, percent, printTable } from "../lib/report.js";
import { SOFS_SHAPES, sofsSource } from "../lib/selection-data.js";
import { holdOut, teach, trueFound } from "../lib/selection-scores.js";

// Table II of Wu et al., with every option but the number of features left at its default.

const TRIALS = [
  { name: "X1", paper: "99.17%", budgets: ["8KiB", "32KiB"], exact: "64KiB" },
  { name: "X2", paper: "98.62%", budgets: ["8KiB", "32KiB"], exact: "128KiB" },
  { name: "X3", paper: "99.56%", budgets: ["64KiB"], exact: undefined },
] as const;

const rows = TRIALS.flatMap(({ name, paper, budgets, exact }) => {
  const shape = SOFS_SHAPES[name];
  const source = sofsSource(shape, 1);
  const forms = [
    ...budgets.map((budget) => ({ budget })),
    ...(exact ? [{ budget: exact, dimension: shape.dimension }] : []),
  ];
  const models = forms.map((form) =>
    classifier({ method: "sofs", features: shape.informative, ...form }),
  );
  teach(models, source, shape.train);
  const outcomes = holdOut(models, source, shape.test, (model, x) => (model.predict(x) ? 1 : -1));
  return models.map((model, i) => ({
    Data: name,
    Form: model.memory().parts.exact ? "exact" : "sketched",
    Bytes: model.memory().totalBytes,
    "True features found": `${trueFound(model, source)} of ${shape.informative}`,
    "Test accuracy": percent(
      mean(outcomes[i].map(({ output, label }) => Number(output === label))),
    ),
    Paper: paper,
  }));
});
printTable("SOFS on the paper's synthetic data", rows);
