import { fail, KilolearnError } from "../../errors.js";
import {
  areWeightsConsistent,
  initialise,
  openWeights,
  rankerDeclaration,
} from "../../learners/ranker/layout.js";
import type { Crossing } from "../../learners/ranker/scores.js";
import {
  type CommonOptions,
  draft,
  type Engine,
  readEngine,
  requireOptionsObject,
} from "../../memory/blueprint.js";
import type { Budget } from "../../memory/budget.js";
import { identityOf } from "../../memory/identity.js";
import { type Blueprint, OTHER } from "../../memory/layout.js";
import type { OptionsOf } from "../../memory/options.js";
import { type MemoryReport, memoryReport } from "../../memory/report.js";
import { requireConsistent } from "../../memory/snapshot.js";
import { allocate, type Store } from "../../memory/store.js";
import { nameBytesOf, withShareForNames } from "../create.js";
import { openBase } from "../library.js";
import type { Model, Standalone } from "../model.js";
import { Ranker } from "./ranker.js";

export interface RankerOptions extends CommonOptions, OptionsOf<typeof rankerDeclaration> {
  /** A read-only ranker, or the bytes that one saved, whose scores this one corrects. */
  base?: Ranker | Uint8Array;
  /** The part of the budget that keeps the names for `top`. `true` is an eighth of it. */
  names?: boolean | Budget;
}

function failOtherBase(): never {
  return fail("INVALID_OPTION", "base must be a ranker, or the bytes that one saved");
}

function asBase(model: Model | undefined): Ranker | undefined {
  if (model === undefined) return undefined;
  if (!(model instanceof Ranker)) return failOtherBase();
  if (model.base) {
    fail("UNSUPPORTED", "a personal model cannot be a base: give the base that it was built on");
  }
  return model;
}

function baseIn(method: Standalone<Ranker>, options: RankerOptions): Ranker | undefined {
  try {
    return asBase(openBase([method], options));
  } catch (error) {
    if (error instanceof KilolearnError && error.code === "UNKNOWN_METHOD") failOtherBase();
    throw error;
  }
}

function recipeOf(
  method: Standalone<Ranker>,
  options: RankerOptions,
): { blueprint: Blueprint; base: Ranker | undefined } {
  requireOptionsObject(options);
  const base = baseIn(method, options);
  const settings = {
    nameBytes: nameBytesOf(options),
    baseChecksum: base ? identityOf(base.store) : -1,
  };
  const blueprint = draft(method, OTHER, options, settings, ["base", "names"]);
  return { blueprint: withShareForNames(blueprint, options), base };
}

/** `crossingFor` gives the fastest way that a model has here to cross a context with items. */
export function rankerMethodWith(crossingFor: (store: Store, engine: Engine) => Crossing) {
  const method = {
    ...rankerDeclaration,
    kind: "standalone",
    summary: "Orders or picks among items for a context, learning only from what was shown",
    modelOptions: ["nameBytes", "baseChecksum"],
    plan: (options: object): MemoryReport => memoryReport(recipeOf(method, options).blueprint),
    wrap(store: Store, engine: Engine, base?: Model): Ranker {
      requireConsistent(areWeightsConsistent(openWeights(store)), "ranker state");
      return new Ranker(store, crossingFor(store, engine), asBase(base));
    },
  } as const satisfies Standalone<Ranker>;
  return method;
}

export function createRanker(method: Standalone<Ranker>, options: RankerOptions): Ranker {
  const { blueprint, base } = recipeOf(method, options);
  const store = allocate(blueprint);
  initialise(openWeights(store));
  return method.wrap(store, readEngine(options.engine), base);
}
