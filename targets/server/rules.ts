import { fail, KilolearnError } from "../../src/errors.js";
import { flag, readOption, whole } from "../../src/memory/options.js";
import { Classifier } from "../../src/models/classifier.js";
import { type LoadOptions, library } from "../../src/models/library.js";
import type { ClassifierOptions } from "../../src/models/option-types.js";
import { registry } from "../registry.js";
import { MODEL_BYTES_MAX, REQUEST_IDS_DEFAULT, REQUEST_IDS_MAX } from "./limits.js";

export interface ServiceOptions {
  /** What each key's classifier is made with. A `base` is held once, for all keys. */
  model?: ClassifierOptions;
  /** Moves models that were built on another base to this one, where they would be refused. */
  rebase?: boolean;
  /** How many of its latest request ids a key remembers, at 16 bytes each. 128 by default. */
  requestIdsMax?: number;
}

const { classifier, load } = /* @__PURE__ */ library(registry);

/** Which models a service makes and accepts. Options that cannot work are refused at start-up. */
export class ServiceRules {
  readonly budgetBytes: number;
  readonly requestIdsMax: number;
  private readonly method: string;
  private readonly options: ClassifierOptions;
  private readonly loading: LoadOptions;

  constructor({ model = {}, rebase, requestIdsMax, ...unknown }: ServiceOptions) {
    for (const name of Object.keys(unknown)) {
      fail("INVALID_OPTION", `there is no option "${name}": a classifier's options go in model`);
    }
    const fresh = classifier(model);
    if (fresh.store.method.unbounded || fresh.store.budgetBytes > MODEL_BYTES_MAX) {
      fail("LIMIT_EXCEEDED", "a key's model is stored as one value: give a budget of at most 1MiB");
    }
    this.budgetBytes = fresh.store.budgetBytes;
    this.method = fresh.method;
    this.options = { ...model, base: fresh.base };
    const moves = readOption(flag("rebase", false), rebase) === 1;
    this.loading = { engine: model.engine, base: fresh.base, rebase: moves };
    this.requestIdsMax = readOption(
      whole("requestIdsMax", REQUEST_IDS_DEFAULT, 1, REQUEST_IDS_MAX),
      requestIdsMax,
    );
  }

  /** A key's model, as a copy that may be thrown away, or a new one if it has none. */
  open(snapshot: Uint8Array | undefined): Classifier {
    if (!snapshot) return classifier(this.options);
    try {
      return load(snapshot, this.loading);
    } catch (error) {
      if (!(error instanceof KilolearnError)) throw error;
      const code = error.code === "BASE_MISMATCH" ? error.code : "IO_FAILED";
      return fail(code, `this key's stored model cannot be opened: ${error.message}`);
    }
  }

  /** A client's model, if it is one that this service could have made. */
  admit(snapshot: Uint8Array): Classifier {
    const model = load(snapshot, this.loading);
    if (!(model instanceof Classifier) || model.method !== this.method) {
      fail("MODEL_MISMATCH", `this service keeps ${this.method} classifiers: import one of those`);
    }
    if (model.store.budgetBytes > this.budgetBytes) {
      fail(
        "LIMIT_EXCEEDED",
        `the model has a budget of ${model.store.budgetBytes} bytes: the most is ${this.budgetBytes}`,
      );
    }
    return model;
  }
}
