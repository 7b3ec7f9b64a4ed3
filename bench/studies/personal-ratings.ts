import { hasData } from "../lib/data.js";
import { classifierAucs, regressorAucs } from "../lib/personal-ratings.js";
import { RATINGS_LEARNED } from "../lib/ratings.js";
import { printTable, skip } from "../lib/report.js";

function rowOf(name: string, aucs: number[]): Record<string, string> {
  const cells = RATINGS_LEARNED.map((count, i) => [`${count} ratings`, aucs[i].toFixed(4)]);
  return { Base: name, ...Object.fromEntries(cells) };
}

if (hasData()) {
  printTable("Mean AUC on a person's later ratings", [
    rowOf("packed classifier", classifierAucs("packed")),
    rowOf("net classifier", classifierAucs("net")),
    rowOf("packed regressor", regressorAucs("packed")),
  ]);
} else skip("the study of ratings", "the data sets in KILOLEARN_DATA");
