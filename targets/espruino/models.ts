import { MULTICLASS } from "../../src/memory/layout.js";
import { isLabel, type Label } from "../../src/models/labels.js";
import { refuse } from "../mcu/errors.js";
import type { Feature } from "../mcu/top.js";
import {
  FEATURE_BYTES,
  LEARN,
  MODEL_BYTES,
  MODEL_CLASSES,
  PREDICT,
  PROBABILITY,
  SEAL,
  TOP,
} from "./protocol.js";
import { ask, copyOf, result, type State } from "./requests.js";

/** A classifier or a regressor. */
export interface Model {
  state: State;
  task: number;
  /** 2 for two classes. */
  room: number;
  labelsAt: number;
  labelsEnd: number;
  classes?: Label[];
}

/** The part of a model's bytes that has its named classes, as JSON and then zeros. */
export function labelsOf(model: Model): Uint8Array {
  const bytes = model.state[MODEL_BYTES] as Uint8Array;
  return bytes.subarray(model.labelsAt, model.labelsEnd);
}

function labelTextOf(model: Model): string {
  return E.toString(labelsOf(model)).split("\0")[0];
}

export function readClasses(model: Model): Label[] {
  const escaped = (unit: number): string => `\\u${(65536 + unit).toString(16).slice(1)}`;
  return JSON.parse(E.decodeUTF8(labelTextOf(model), [], escaped));
}

function learnNewClass(model: Model, input: unknown, label: unknown, weight?: number): void {
  const classes = model.state[MODEL_CLASSES];
  if (!classes || classes.length === model.room || !isLabel(label)) refuse("INVALID_LABEL");
  // JSON has no negative zero.
  const added = label === 0 ? 0 : label;
  const text = `${labelTextOf(model).slice(0, -1)}${classes.length ? "," : ""}${JSON.stringify(added)}]`;
  if (text.length > model.labelsEnd - model.labelsAt) refuse("LIMIT_EXCEEDED", "labelBytes");
  labelsOf(model).set(text as never);
  classes.push(added);
  ask(model.state, [LEARN, input, label, weight]);
}

function top(model: Model, count = 10, label?: Label): Feature[] {
  if (!(count >= 0)) refuse("INVALID_OPTION", "top");
  const found = ask(model.state, [TOP, Math.min(count, 65536), label]);
  const words = result();
  const view = new DataView(words.buffer, words.byteOffset);
  const features: Feature[] = [];
  for (let at = 0; at < found * FEATURE_BYTES; at += FEATURE_BYTES) {
    const feature: Feature = {
      id: view.getUint32(at, true),
      weight: view.getFloat64(at + 8, true),
    };
    if (model.task === MULTICLASS && label === undefined) {
      feature.label = (model.classes as Label[])[view.getUint32(at + 4, true)];
    }
    features.push(feature);
  }
  return features;
}

/** Gives a model the calls that users make. */
export function withCalls(model: Model): Model {
  const { state, classes } = model;
  return Object.assign(
    model,
    {
      learn(input: unknown, label: unknown, weight?: number): void {
        if (ask(state, [LEARN, input, label, weight])) {
          /*@__NOINLINE__*/ learnNewClass(model, input, label, weight);
        }
      },
      predict(input: unknown): Label {
        const answer = ask(state, [PREDICT, input]);
        return classes ? classes[answer] : answer;
      },
      top: (count?: number, label?: Label) => top(model, count, classes && label),
      save(): Uint8Array {
        ask(state, [SEAL]);
        return copyOf(state[MODEL_BYTES] as Uint8Array, false);
      },
    },
    classes && {
      probability: (input: unknown, label?: Label) => ask(state, [PROBABILITY, input, label]),
    },
  );
}
