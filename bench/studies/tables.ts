import { classifier, regressor } from "kilolearn";
import { hasData, readLibsvm } from "../lib/data.js";
import { mean, percent, printTable, skip } from "../lib/report.js";
import { shuffled } from "../lib/shuffle.js";
import { asLabelled, classesOf, type Labelled, mistakesOnline, readTable } from "../lib/tables.js";

// `packed` with no options on unscaled columns, many classes and regression.

function classify(name: string, examples: Labelled[]): Record<string, string | number> {
  const classes = classesOf(examples);
  const budget = classes.length > 2 ? "16KiB" : "8KiB";
  const commonest = Math.max(
    ...classes.map((label) => examples.filter(({ y }) => y === label).length),
  );
  return {
    Data: name,
    Classes: classes.length,
    Budget: budget,
    "Online error": percent(mean(mistakesOnline(classifier({ budget, classes }), examples)), 1),
    "Commonest class": percent(1 - commonest / examples.length, 1),
  };
}

function regress(name: string, examples: Labelled[]): Record<string, string | number> {
  const model = regressor();
  let runningMean = 0;
  const errors = examples.map(({ x, y }, i) => {
    const pair = [model.predict(x) - Number(y), runningMean - Number(y)];
    model.learn(x, Number(y));
    runningMean += (Number(y) - runningMean) / (i + 1);
    return pair;
  });
  const rmse = (which: number): string =>
    Math.sqrt(mean(errors.map((pair) => pair[which] ** 2))).toFixed(1);
  return { Data: name, "Online RMSE": rmse(0), "Running mean": rmse(1) };
}

if (hasData()) {
  const last = { label: -1, header: false };
  const lastWithHeader = { label: -1, header: true };
  printTable("Tables, with no options", [
    classify("adult-train", readTable("adult-train", last)),
    classify("spambase, shuffled", shuffled(readTable("spambase", last), 1)),
    classify("magic04, shuffled", shuffled(readTable("magic04", lastWithHeader), 1)),
    classify("wdbc, shuffled", shuffled(readTable("wdbc", { label: 0, header: true }), 1)),
    classify("german-numer", asLabelled(readLibsvm("files/german-numer.libsvm"))),
    classify("digits", readTable("digits", last)),
    classify("segment", asLabelled(readLibsvm("files/segment.libsvm"))),
  ]);
  const bikes = readTable("bike-sharing-hourly", { ...lastWithHeader, ignored: [13, 14] });
  const hourAsCategory = bikes.map(({ x, y }) => ({
    x: { ...(x as object), c4: `${(x as { c4: number }).c4}h` },
    y,
  }));
  printTable("Regression at 8 KiB, with no options", [
    regress("bike-sharing-hourly", bikes),
    regress("the same, with the hour as a category", hourAsCategory),
  ]);
} else skip("the tables", "the data sets in KILOLEARN_DATA");
