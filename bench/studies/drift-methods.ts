import { classifier, sparse } from "kilolearn";
import { hasData, type Rows, readStream, rowOf } from "../lib/data.js";
import { FORMS } from "../lib/drift-data.js";
import { mean, percent, printTable, seeds, skip } from "../lib/report.js";

// The drift family as a user first meets it, at 8 KiB with no options; and what asking gains.

const NAMES = ["sms", "pcmac", "basehock", "rcv1-sample", "spam-drift"];
const LABEL_SHARE = 0.1;

/** The error over all rows, of which only some are learned. Without the rule, they are every tenth. */
function errorWithFewLabels(method: string, rows: Rows, byRule: boolean, seed: number): number {
  const model = classifier({ method, seed, labelShare: LABEL_SHARE });
  return mean(
    rows.labels.map((label, index) => {
      const x = sparse(...rowOf(rows, index));
      const wrong = model.predict(x) !== label > 0;
      if (byRule ? model.shouldAsk(x) : (index + seed) % (1 / LABEL_SHARE) === 0)
        model.learn(x, label);
      return Number(wrong);
    }),
  );
}

if (hasData()) {
  const streams = NAMES.map((name) => ({ name, rows: readStream(name) }));
  const across = (error: (rows: Rows) => number) =>
    Object.fromEntries(streams.map(({ name, rows }) => [name, percent(error(rows), 1)]));
  printTable(
    "Online error at 8 KiB",
    FORMS.map((form) => ({
      Method: Object.values(form).join(", "),
      ...across((rows) => classifier(form).learnBatch(rows) / rows.labels.length),
    })),
  );
  printTable(
    "Online error with a tenth of the labels, over 3 seeds",
    ["packed", "flls"].flatMap((method) =>
      [false, true].map((byRule) => ({
        Method: method,
        Labels: byRule ? "`shouldAsk`" : "Every tenth",
        ...across((rows) =>
          mean(seeds(3).map((seed) => errorWithFewLabels(method, rows, byRule, seed))),
        ),
      })),
    ),
  );
} else skip("the drift family", "the public data sets, in KILOLEARN_DATA");
