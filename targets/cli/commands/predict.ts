import { fail } from "../../../src/errors.js";
import { arePlain, labelKey } from "../../../src/formats/classes.js";
import { Classifier } from "../../../src/models/classifier.js";
import type { Label } from "../../../src/models/labels.js";
import type { Regressor } from "../../../src/models/regressor.js";
import { sigmoid } from "../../../src/structures/math.js";
import { argMax, softmaxSum } from "../../../src/structures/scores.js";
import { type Examples, openExamples, trainedAs } from "../pipeline/examples.js";
import { print } from "../system/terminal.js";
import type { PredictFlags } from "./common/flags.js";
import { readModel } from "./common/model-files.js";
import { type Prediction, predictionText } from "./common/predictions.js";
import { ownCommandsOf, requireAnswerFlags } from "./kinds.js";

type Predictor = (scores: Float64Array, example: number) => Prediction;

/** A model with unnamed classes answers as the file writes its labels, if it has any. */
async function classesOf(model: Classifier, input: Examples): Promise<Label[]> {
  if (model.store.parts.labels) return model.classes;
  const written = await input.firstLabels();
  const usable = arePlain(written) ? written : [];
  const negative = input.hasColumns ? 0 : -1;
  return [
    usable.find((label) => labelKey(label) !== 1) ?? negative,
    usable.find((label) => labelKey(label) === 1) ?? 1,
  ];
}

async function predictorOf(model: Classifier | Regressor, input: Examples): Promise<Predictor> {
  if (!(model instanceof Classifier)) return (scores, i) => ({ value: scores[i] });
  const classes = await classesOf(model, input);
  if (classes.length === 0) fail("UNSUPPORTED", "the model has no class yet: train it first");
  const { outputs } = model;
  return (scores, i) => {
    if (outputs === 1) {
      const label = classes[scores[i] >= 0 ? classes.length - 1 : 0];
      return { label, probability: sigmoid(scores[i]) };
    }
    const best = argMax(scores, i * outputs, classes.length);
    const sum = softmaxSum(scores, scores[i * outputs + best], i * outputs, classes.length);
    return { label: classes[best], probability: 1 / sum };
  };
}

export async function predict(path: string, file: string, flags: PredictFlags): Promise<void> {
  const saved = readModel(path, flags);
  requireAnswerFlags(saved.method, flags);
  const own = await ownCommandsOf(saved.method);
  if (own) return own.predict(saved, file, flags);
  const model = saved as Classifier | Regressor;
  const input = await openExamples(file, flags, { trained: trainedAs(model), purpose: "predict" });
  const predictor = await predictorOf(model, input);
  for await (const batch of input.batches()) {
    const scores = model.scoreBatch(batch);
    const lines = batch.lines.map((line, i) =>
      predictionText(predictor(scores, i), line, flags.json),
    );
    await print(lines.join("\n"));
  }
}
