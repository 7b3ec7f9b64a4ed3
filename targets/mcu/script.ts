import type { Method } from "../../src/learners/learner.js";
import { identityOf } from "../../src/memory/identity.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../src/memory/layout.js";
import { openStore } from "../../src/memory/snapshot.js";
import {
  checkBase,
  methodOn,
  recordBase,
  requireConsistentLearner,
} from "../../src/models/consistency.js";
import { labelsOfBase, planLabels } from "../../src/models/labels.js";
import { type Classifier, classifierOn } from "./classifier.js";
import { CLASSIFIER_OPTIONS, createStore, type Options } from "./create.js";
import { refuse } from "./errors.js";
import { sparse } from "./input.js";
import { type Regressor, regressorOn } from "./regressor.js";

type Base = Classifier & Regressor;

/** The calls of one method's script. */
export function script(method: Method) {
  /** A base given as bytes is used in place, and never written to. */
  function baseOf({ base: given }: Options, task: number): Base | undefined {
    if (!given) return undefined;
    const base = (given instanceof Uint8Array ? load(given, { copy: false }) : given) as Base;
    if (!base.learner || (base.store.task === REGRESSION) !== (task === REGRESSION))
      refuse("INVALID_OPTION", "base");
    if (base.store.settings.baseChecksum >= 0) refuse("UNSUPPORTED", "base");
    return base;
  }

  function classifier(options: Options = {}): Classifier {
    const base = baseOf(options, BINARY);
    const { classesMax, labelBytes, bytes } = base
      ? labelsOfBase(base.store, options)
      : planLabels(options);
    const settings = { classesMax, labelBytes, baseChecksum: base ? identityOf(base.store) : -1 };
    const task = classesMax ? MULTICLASS : BINARY;
    const store = createStore(
      methodOn(method, base?.store),
      task,
      options,
      settings,
      CLASSIFIER_OPTIONS,
    );
    if (labelBytes) store.parts.labels.set(bytes);
    return classifierOn(store, base);
  }

  function regressor(options: Options = {}): Regressor {
    const base = baseOf(options, REGRESSION);
    const settings = { baseChecksum: base ? identityOf(base.store) : -1 };
    const own = methodOn(method, base?.store);
    return regressorOn(createStore(own, REGRESSION, options, settings, ["base"]), base);
  }

  function load(bytes: Uint8Array, options: Options = {}): Classifier | Regressor {
    if (!(bytes instanceof Uint8Array)) refuse("NOT_A_SNAPSHOT");
    const store = openStore(bytes, [method, method.personal || method], options.copy !== false);
    const base = baseOf(options, store.task);
    requireConsistentLearner(store);
    if (checkBase(store, base?.store, options.rebase) && base) recordBase(store, base.store);
    return store.task === REGRESSION ? regressorOn(store, base) : classifierOn(store, base);
  }

  return { classifier, regressor, load, sparse };
}
