// All that targets/c calls. There, `name` is `kernel_name`.

export { mix } from "../lib/hash";
export { cutWorkArea, initialise, layOut, rankWeights, readColumns } from "./methods";
export {
  answerOf,
  isConsistent,
  runModel,
  takeTarget,
  targetUnit,
  upgrade,
  writeProbabilities,
} from "./model";
export { windowFeatures } from "./window";
