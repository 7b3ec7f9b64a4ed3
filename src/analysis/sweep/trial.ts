import type { KilolearnError } from "../../errors.js";
import type { Engine } from "../../memory/blueprint.js";
import type { ClassifierOptions } from "../../models/option-types.js";
import type { Evaluation } from "../evaluation.js";
import type { LabelledFeature } from "./result.js";

/** What is kept of a model once its pass is over. */
export interface Measurement {
  evaluation: Evaluation;
  totalBytes: number;
  engine: Engine;
  learnMs: number;
  top: LabelledFeature[];
}

/** One model of a sweep, from its plan to its figures. */
export class Trial {
  readonly options: ClassifierOptions;
  readonly plannedBytes: number;
  /** Whether it was asked for, and is not only a reference. */
  isRow = false;
  /** Names change no figure and take time, so only the models whose features are shown get them. */
  showsNames = false;
  /** The trials that have it as their reference. */
  readonly compared = new Set<Trial>();
  measurement: Measurement | undefined;
  /** Why it stopped before the end of the data. */
  refusal: KilolearnError | undefined;
  /** The recovery error, or why there is none. */
  recovery: number | string = "its reference outgrew the largest model";

  constructor(options: ClassifierOptions, plannedBytes: number) {
    this.options = options;
    this.plannedBytes = plannedBytes;
  }
}
