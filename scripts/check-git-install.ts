import { equal } from "node:assert/strict";
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { DATA, hasData } from "../bench/lib/data.js";
import { skip } from "../bench/lib/report.js";
import { followReadme, installElsewhere, trainInstalled } from "./installed.js";

// Installs the checkout's last commit from its git URL, which makes npm fetch the development
// dependencies and build from nothing. That takes minutes, so it is not among the tests.

const project = installElsewhere(`git+${pathToFileURL(".")}`);
try {
  console.log(followReadme(project).join("\n"));
  if (hasData()) {
    const { engine, examples, errorRate } = trainInstalled(project, DATA);
    console.log({ engine, examples, errorRate });
    equal(engine, "wasm");
  } else skip("training on a real stream", "the data sets in KILOLEARN_DATA");
} finally {
  rmSync(project, { recursive: true });
}
