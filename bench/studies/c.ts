import { BUDGET_BYTES, costsOf, EXAMPLES, type ExampleName, flashBytes } from "../lib/c/costs.js";
import { M0, M4, missingFor } from "../lib/c/machines.js";
import { printTable, skip } from "../lib/report.js";

const BUILDS = {
  "`packed`": ["NET", "PERSONAL"],
  "`packed` and personal parts": ["NET"],
  "`net`": ["PACKED", "PERSONAL"],
  "Both methods": ["PERSONAL"],
  Everything: [],
};
const KINDS = ["packed", "net", "personal"] as const;

if (missingFor(M4).length > 0) skip("the generated C", missingFor(M4).join(" and "));
else {
  const names = Object.keys(EXAMPLES) as ExampleName[];
  printTable(
    `Instructions, for a model of ${BUDGET_BYTES} bytes`,
    KINDS.flatMap((kind) =>
      names.map((name) => {
        const costs = costsOf(M4, kind, name);
        return {
          Model: kind,
          Example: name,
          "Update, M4": costs.update,
          Slowest: costs.slowestUpdate,
          Predict: costs.predict,
          Save: costs.save,
          Load: costs.load,
          "Update, M0": costsOf(M0, kind, name).update,
          "RAM beside the model": costs.ramBytesBesideModel,
        };
      }),
    ),
  );
  printTable(
    "Bytes of flash",
    Object.entries(BUILDS).map(([name, leftOut]) => ({
      "Compiled in": name,
      "M4, usual calls": flashBytes(M4, leftOut, "usual"),
      "M4, all calls": flashBytes(M4, leftOut, "all"),
      "M0, all calls": flashBytes(M0, leftOut, "all"),
    })),
  );
}
