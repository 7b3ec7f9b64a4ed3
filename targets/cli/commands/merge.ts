import { fail } from "../../../src/errors.js";
import { Classifier } from "../../../src/models/classifier.js";
import { merge } from "../../../src/models/merge.js";
import { within } from "../system/failures.js";
import type { ViewFlags } from "./common/flags.js";
import { readModel } from "./common/model-files.js";
import { requireWritable, saveAtomically } from "./common/saving.js";
import { describeModel } from "./describe.js";

interface MergeFlags extends ViewFlags {
  save: string;
  ancestor?: string;
}

export function mergeFiles(paths: string[], flags: MergeFlags): Promise<void> {
  requireWritable(flags.save);
  const readClassifier = (path: string): Classifier => {
    const model = readModel(path, flags);
    if (model instanceof Classifier) return model;
    return fail("UNSUPPORTED", `${path} is not a classifier, and only classifiers can be merged`);
  };
  const models = paths.map(readClassifier);
  const ancestor = flags.ancestor === undefined ? undefined : readClassifier(flags.ancestor);
  // Pair by pair first, so that a refusal names its files.
  for (let i = 1; i < models.length; i++) {
    within(`${paths[0]} and ${paths[i]}`, () => merge([models[0], models[i]]));
  }
  const merged = merge(models, { ancestor });
  saveAtomically(flags.save, merged.save());
  return describeModel(merged, flags);
}
