import { ranker } from "../../runtime/methods/ranker.js";
import { fail, KilolearnError, show } from "../../src/errors.js";
import { requireOptionsObject } from "../../src/memory/blueprint.js";
import { flag, readOption } from "../../src/memory/options.js";
import { Classifier } from "../../src/models/classifier.js";
import { type LoadOptions, library } from "../../src/models/library.js";
import type { Model } from "../../src/models/model.js";
import type { ClassifierOptions, OnAnyBase } from "../../src/models/option-types.js";
import { suggester } from "../../src/models/suggester.js";
import { registry } from "../registry.js";
import { served } from "./kinds.js";
import { MODEL_BYTES_MAX } from "./limits.js";

const { classifier, regressor, load } = /* @__PURE__ */ library(registry);

/** Takes the options as `plan` does. */
function make({ regression, ...options }: ClassifierOptions): Model & { base?: Model } {
  if (readOption(flag("regression", false), regression)) return regressor(options);
  if (options.method === "ranker") return ranker(options as object);
  return options.method === "suggester" ? suggester(options) : classifier(options);
}

function roomOf({ store }: Classifier): number {
  return store.settings.classesMax || 2;
}

/** Whether a model takes every label that a new one would, and has the same positive class. */
function hasClassesOf(model: Classifier, fresh: Classifier): boolean {
  const [own, wanted] = [model.classes, fresh.classes];
  if (!model.store.parts.labels !== !fresh.store.parts.labels) return false;
  const isFixed = wanted.length === roomOf(fresh);
  if (isFixed ? own.length !== wanted.length : roomOf(model) < roomOf(fresh)) return false;
  return wanted.every((label, i) => (fresh.outputs === 1 ? own[i] === label : own.includes(label)));
}

function describeClasses(model: Classifier): string {
  const spare = roomOf(model) - model.classes.length;
  return `[${model.classes.map(show).join(", ")}]${spare > 0 ? ` and room for ${spare} more` : ""}`;
}

/** Which models a group of keys makes and accepts. Options that cannot work are refused at once. */
export class ModelRules {
  readonly budgetBytes: number;
  readonly #fresh: Model;
  readonly #options: ClassifierOptions;
  readonly #loading: OnAnyBase<LoadOptions>;

  constructor(options: ClassifierOptions, rebase: boolean) {
    requireOptionsObject(options);
    const fresh = make(options);
    if (fresh.store.method.unbounded || fresh.store.budgetBytes > MODEL_BYTES_MAX) {
      fail("LIMIT_EXCEEDED", "a key's model is stored as one value: give a budget of at most 1MiB");
    }
    this.budgetBytes = fresh.store.budgetBytes;
    this.#fresh = fresh;
    this.#options = { ...options, base: fresh.base as Classifier | undefined };
    this.#loading = { engine: options.engine, base: fresh.base, rebase };
  }

  /** A key's model, as a copy that may be thrown away, or a new one if it has none. */
  open(snapshot: Uint8Array | undefined): Model {
    if (!snapshot) return make(this.#options);
    try {
      return load(snapshot, this.#loading);
    } catch (error) {
      if (!(error instanceof KilolearnError)) throw error;
      const code = error.code === "BASE_MISMATCH" ? error.code : "IO_FAILED";
      return fail(code, `this key's stored model cannot be opened: ${error.message}`);
    }
  }

  /** A client's model, if it is one that could have been made here. */
  admit(snapshot: Uint8Array): Model {
    const [model, fresh] = [load<Model>(snapshot, this.#loading), this.#fresh];
    const kind = served(fresh)?.kind;
    if (served(model)?.kind !== kind || model.method !== fresh.method) {
      const wanted = fresh.method === kind ? kind : `${fresh.method} ${kind}`;
      fail("MODEL_MISMATCH", `this key keeps a ${wanted}: import one of those`);
    }
    if (model.store.budgetBytes > this.budgetBytes) {
      fail(
        "LIMIT_EXCEEDED",
        `the model has a budget of ${model.store.budgetBytes} bytes: the most is ${this.budgetBytes}`,
      );
    }
    if (model instanceof Classifier && fresh instanceof Classifier && !hasClassesOf(model, fresh)) {
      fail(
        "MODEL_MISMATCH",
        `the model has the classes ${describeClasses(model)}: import one with ${describeClasses(fresh)}`,
      );
    }
    return model;
  }
}
