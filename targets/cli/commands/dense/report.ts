import { countText } from "../../../../src/analysis/figures.js";
import { listNames } from "../../../../src/formats/columns.js";
import { Dfls } from "../../../../src/models/dense/dfls.js";
import { Ifkda } from "../../../../src/models/dense/ifkda.js";
import { Rap } from "../../../../src/models/dense/rap.js";
import { settingsText } from "../common/reports.js";
import type { OwnReport } from "../common/train-report.js";
import type { DenseTraining } from "./learn.js";
import { type Dense, factsOf } from "./tasks.js";

/** What only one method has to say, as JSON fields and as lines. */
function methodFacts(model: Dense, training: DenseTraining): [object, ...string[][]] {
  const { novelRows = 0, testNovelRows, corruptedLines } = training;
  if (model instanceof Rap) {
    return [{ penalty: model.penalty }, ["Penalty", model.penalty.toPrecision(4)]];
  }
  if (model instanceof Dfls) {
    return [
      { converged: model.converged },
      ["Converged", model.converged ? "yes" : "no: raise l2"],
    ];
  }
  if (model instanceof Ifkda) {
    return [
      { classes: model.classes, novelRows, testNovelRows },
      ["Classes", listNames(model.classes.map(String))],
      ["Novel rows", countText(novelRows)],
    ];
  }
  if (!corruptedLines) return [{}];
  const where =
    corruptedLines.length > 0 ? `, at lines ${listNames(corruptedLines.map(String))}` : "";
  return [{ corruptedLines }, ["Corrupted", `${countText(corruptedLines.length)} rows${where}`]];
}

export function ownReport(model: Dense, training: DenseTraining): OwnReport {
  const [fields, ...lines] = methodFacts(model, training);
  const classes = factsOf(model).classes ?? null;
  return {
    // These methods measure no AUC, so their JSON has no such field for the test.
    fields: { testAuc: undefined, totalExamples: model.examples, classes, ...fields },
    remark: " learned",
    below: [...lines, ["Shape", settingsText(model.shape)]],
  };
}
