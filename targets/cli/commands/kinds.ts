import { fail } from "../../../src/errors.js";
import type { Model } from "../../../src/models/model.js";
import { denseMethods, registry } from "../../registry.js";
import type { PredictFlags, TrainFlags } from "./common/flags.js";

/** What `train` and `predict` do for a method with calls of its own. */
interface OwnCommands {
  train(file: string, flags: TrainFlags, resumed?: Model): Promise<void>;
  predict(saved: Model, file: string, flags: PredictFlags): Promise<void>;
}

/** The flags of `predict` that only some methods take. */
const ANSWER_FLAGS = { top: ["ranker", "suggester"], choose: ["ranker"] };

/** Nothing for a classifier's or a regressor's method. An analysis is refused. */
export async function ownCommandsOf(name: string | undefined): Promise<OwnCommands | undefined> {
  const method = registry.find((each) => each.name === name);
  if (method?.kind !== "standalone") return undefined;
  if (method.name === "ranker") return import("./logs/ranker.js");
  if (method.name === "suggester") return import("./logs/suggester.js");
  if (denseMethods.some((dense) => dense === method)) {
    const { trainDense, predictDense } = await import("./dense/index.js");
    return { train: trainDense, predict: predictDense };
  }
  return fail("UNSUPPORTED", `${name} is an analysis and predicts nothing: run kilolearn ${name}`);
}

export function requireAnswerFlags(method: string, flags: PredictFlags): void {
  for (const [flag, methods] of Object.entries(ANSWER_FLAGS)) {
    if (flags[flag as keyof PredictFlags] === undefined || methods.includes(method)) continue;
    fail(
      "UNSUPPORTED",
      `--${flag} is for a ${methods.join(" or a ")}, not ${method}: leave it out`,
    );
  }
}
