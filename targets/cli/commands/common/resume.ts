import { fail, show } from "../../../../src/errors.js";
import { classOf } from "../../../../src/formats/classes.js";
import { parseBudget } from "../../../../src/memory/budget.js";
import { Classifier } from "../../../../src/models/classifier.js";
import type { Model } from "../../../../src/models/model.js";
import { Regressor } from "../../../../src/models/regressor.js";
import type { TrainFlags } from "./flags.js";

type Comparison = [flag: string, given: unknown, saved: unknown];

function requireSame(path: string, comparisons: Comparison[]): void {
  for (const [flag, given, saved] of comparisons) {
    if (given === undefined || given === saved) continue;
    const has = saved === undefined ? "no such option" : show(saved);
    fail("INVALID_OPTION", `${flag} is ${show(given)}, but ${path} has ${has}: leave it out`);
  }
}

/** What a personal model takes from its base, and a resumed one from its past. */
export function requireSameTask(path: string, model: Model, flags: TrainFlags): void {
  if (!(model instanceof Classifier || model instanceof Regressor)) return;
  const classifier = model instanceof Classifier ? model : undefined;
  const isNamed = model.store.parts.labels !== undefined;
  const classes = flags.classes?.map(classOf).join();
  const plain = ["0,1", "-1,1"].find((spelling) => spelling === classes);
  requireSame(path, [
    ["--regression", flags.regression, !classifier],
    ["--classes", classes, (!isNamed && classifier && plain) || classifier?.classes.join()],
    ["--classes-max", flags.classesMax, classifier && Math.max(2, classifier.outputs)],
  ]);
}

/** Flags may repeat what a saved model has, so that one command line serves every run. */
export function requireSameOptions(path: string, model: Model, flags: TrainFlags): void {
  const { budget, names } = flags;
  const saved = new Map(Object.entries({ ...model.store.settings, ...model.options }));
  requireSame(path, [
    ["--method", flags.method, model.method],
    ["--seed", flags.seed, model.seed],
    ["--budget", budget && parseBudget(budget), model.memory().budgetBytes],
    ["--names", names === false ? 0 : names && parseBudget(names, "names"), saved.get("nameBytes")],
    ...Object.entries(flags.set ?? {}).map(
      ([name, value]): Comparison => [`--set ${name}`, value, saved.get(name)],
    ),
  ]);
  requireSameTask(path, model, flags);
}
