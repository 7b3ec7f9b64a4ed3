import { type Command, Option } from "commander";
import {
  addColumnFlags,
  addInputFlags,
  addModelFlags,
  addTableFlags,
  engineFlag,
  list,
  wholeNumber,
} from "./flags.js";

const FILE =
  'LIBSVM, CSV, TSV, JSON Lines, ARFF, fastText or Vowpal Wabbit text, gzipped or not, or "-"';
const BASE = "the base that a personal model is built on";
const JSON_OUTPUT = "print JSON";
const TOP_FEATURES = 10;

function topFlag(): Option {
  return new Option("--top <count>", "how many features to show")
    .argParser(wholeNumber)
    .default(TOP_FEATURES);
}

function addTrain(program: Command): void {
  const command = program
    .command("train")
    .description("learn from a file, predicting each example first")
    .argument("<file>", FILE);
  addModelFlags(command.optionsGroup("Model:"))
    .option("--names <size>", "room for the top features' names (default: an eighth of the budget)")
    .option("--no-names", "keep no names")
    .option("--resume <model>", "go on with a saved model")
    .option("--base <model>", "learn only the difference from this model")
    .option("--rebase", "move the resumed model to another --base");
  addInputFlags(command.optionsGroup("Input:"))
    .optionsGroup("Output:")
    .option("--test <file>", "measure the trained model on this file")
    .option("--save <model>", "write the model to this path")
    .addOption(topFlag())
    .option("--json", JSON_OUTPUT)
    .action(async (file, flags) => (await import("../commands/train.js")).train(file, flags));
}

function addPredict(program: Command): void {
  const command = program
    .command("predict")
    .description("print one line for each example of a file")
    .argument("<model>", "a saved model")
    .argument("<file>", FILE)
    .option("--base <model>", BASE)
    .addOption(engineFlag())
    .option("--top <count>", "for a ranker or a suggester: this many items", wholeNumber)
    .addOption(new Option("--choose", "for a ranker: pick one item, exploring").conflicts("top"))
    .option("--json", "print a JSON object a line");
  addTableFlags(
    addColumnFlags(command.optionsGroup("Input (the model knows its columns):")),
  ).action(async (model, file, flags) =>
    (await import("../commands/predict.js")).predict(model, file, flags),
  );
}

function addPlan(program: Command): void {
  const command = program.command("plan").description("show where a model's bytes would go");
  addModelFlags(command)
    .option("--regression", "plan a regressor")
    .option("--classes <labels>", "the names of the classes", list)
    .option("--classes-max <count>", "room for this many classes", wholeNumber)
    .option("--names <size>", "room for the top features' names")
    .option("--base <model>", BASE)
    .option("--json", JSON_OUTPUT)
    .action(async (flags) => (await import("../commands/describe.js")).showPlan(flags));
}

function addExport(program: Command): void {
  program
    .command("export")
    .description("print a model as a constant array, for firmware")
    .argument("<model>", "a saved model")
    .requiredOption("--c", "as a C header")
    .option("--name <name>", "of the array (default: the file's, and _model)")
    .option("--base <model>", BASE)
    .action(async (model, flags) =>
      (await import("../commands/export.js")).exportModel(model, flags),
    );
}

export function addModelCommands(program: Command): void {
  addTrain(program);
  addPredict(program);
  program
    .command("inspect")
    .description("show a model's method, options, bytes and top features")
    .argument("<model>", "a saved model")
    .option("--base <model>", BASE)
    .addOption(topFlag())
    .option("--json", JSON_OUTPUT)
    .action(async (model, flags) =>
      (await import("../commands/describe.js")).inspect(model, flags),
    );
  addPlan(program);
  program
    .command("methods")
    .description("list the methods and their options")
    .option("--json", JSON_OUTPUT)
    .action(async (flags) => (await import("../commands/describe.js")).listMethods(flags));
  program
    .command("merge")
    .description("average models of one shape and seed, each by its examples")
    .argument("<models...>", "saved models")
    .requiredOption("--save <model>", "write the merged model to this path")
    .option("--ancestor <model>", "the model that all of them resumed from, to be counted once")
    .option("--base <model>", BASE)
    .addOption(topFlag())
    .option("--json", JSON_OUTPUT)
    .action(async (models, flags) =>
      (await import("../commands/merge.js")).mergeFiles(models, flags),
    );
  addExport(program);
}
