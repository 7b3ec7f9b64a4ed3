import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { DATA, hasData } from "../lib/data.js";
import { percent, printTable, skip } from "../lib/report.js";

// Public files as they were published, through `kilolearn train` with the default model.

const FLAGS: Record<string, string> = {
  "a9a.libsvm": "",
  "adult-train.csv": "--test adult-test.csv.gz",
  "banking77-train.csv": "--test banking77-test.csv.gz",
  "bike-sharing-hourly.csv": "--regression --ignore casual,registered",
  "digits.csv": "",
  "elec2.csv": "",
  "german-numer.libsvm": "",
  "ionosphere.csv": "--shuffle",
  "magic04.csv": "--shuffle",
  "rcv1-small-train.vw": "",
  "segment.libsvm": "",
  "sms-spam-kaggle-latin1.csv": "",
  "sms-spam.tsv": "",
  "spambase.csv": "--shuffle",
  "svmguide3.libsvm": "--shuffle",
  "wdbc.csv": "--shuffle",
  "weather.csv": "",
};

function train([file, flags]: [string, string]): Record<string, string> {
  const words = `train ${file}.gz --json ${flags}`.trim().split(" ");
  const report = JSON.parse(
    execFileSync(process.execPath, [join(process.cwd(), "dist/cli.js"), ...words], {
      cwd: join(DATA, "files"),
      encoding: "utf8",
      stdio: ["ignore", "pipe", "ignore"],
    }),
  );
  return {
    File: file,
    Flags: flags && `\`${flags}\``,
    Examples: report.examples.toLocaleString("en"),
    "Online error": report.rmse ? `RMSE ${report.rmse.toFixed(1)}` : percent(report.errorRate),
    "Constant guess": report.rmse
      ? `RMSE ${report.baselineRmse.toFixed(1)}`
      : percent(report.baselineErrorRate),
    "Test error": report.testErrorRate === null ? "" : percent(report.testErrorRate),
  };
}

if (hasData()) printTable("Published files at 8 KiB", Object.entries(FLAGS).map(train));
else skip("the published files", "the data sets in KILOLEARN_DATA");
