import { fail, show } from "../errors.js";
import type { Method } from "../learners/learner.js";
import { draft, type Engine, readEngine } from "../memory/blueprint.js";
import { OTHER } from "../memory/layout.js";
import { type MemoryReport, memoryReport } from "../memory/report.js";
import { openStore } from "../memory/snapshot.js";
import { requireUsableBase } from "./base.js";
import { Classifier } from "./classifier.js";
import {
  build,
  type ClassifierOptions,
  classifierRecipe,
  type RegressorOptions,
  regressorRecipe,
  TASK_NAMES,
} from "./create.js";
import type { Model, Standalone } from "./model.js";
import { Regressor } from "./regressor.js";
import { restore } from "./restore.js";

export interface LoadOptions {
  engine?: Engine;
  /** `false` makes the given bytes the model's buffer: learning then writes to them. */
  copy?: boolean;
  /** The base of a personal model. */
  base?: Classifier | Uint8Array;
  /** Moves a personal model to `base`, though it was built on another. */
  rebase?: boolean;
}

export interface PlanOptions extends ClassifierOptions {
  /** Plans a regressor in place of a classifier. */
  regression?: boolean;
}

export interface MethodDescription {
  method: string;
  summary: string;
  /** Of "two classes", "many classes" and "regression". Empty for a method with its own calls. */
  tasks: string[];
  /** Its own options, with their defaults. */
  options: Record<string, number | string | boolean>;
}

/** The calls that an import path offers, over the methods that it carries. */
export interface Library {
  classifier(options?: ClassifierOptions): Classifier;
  regressor(options?: RegressorOptions): Regressor;
  /** Opens what `save()` returned. Name the kind of model when it is not a classifier. */
  load<Loaded extends Model = Classifier>(
    bytes: Uint8Array | ArrayBuffer,
    options?: LoadOptions,
  ): Loaded;
  /** Where a model's bytes would go, without allocating it. */
  plan(options?: PlanOptions): MemoryReport;
  methods(): MethodDescription[];
}

export type Registered = Method | Standalone;

function requireObject(options: unknown): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    fail(
      "INVALID_OPTION",
      `the options are ${show(options)}: give an object, such as { budget: "8KiB" }`,
    );
  }
}

function find<Found extends Registered>(
  registry: readonly Found[],
  options: { method?: string },
): Found {
  requireObject(options);
  if (options.method === undefined) return registry[0];
  const names = registry.map((method) => method.name);
  if (!names.includes(options.method)) {
    fail(
      "UNKNOWN_METHOD",
      `there is no method ${show(options.method)} here: give one of ${names.join(", ")}`,
    );
  }
  return registry[names.indexOf(options.method)];
}

function findLearner(registry: readonly Registered[], options: { method?: string }): Method {
  const method = find(registry, options);
  if (method.kind === "standalone") {
    fail(
      "UNSUPPORTED",
      `${method.name} has calls of its own: make it with the function in kilolearn/${method.name}`,
    );
  }
  return method;
}

function asBytes(given: unknown): Uint8Array {
  if (ArrayBuffer.isView(given))
    return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  if (Object.prototype.toString.call(given) === "[object ArrayBuffer]")
    return new Uint8Array(given as ArrayBuffer);
  return fail(
    "NOT_A_SNAPSHOT",
    `load() was given ${show(given)}: give the bytes that save() returned`,
  );
}

function load(registry: readonly Registered[], bytes: unknown, options: LoadOptions): Model {
  requireObject(options);
  const { engine, copy = true, base: _, rebase = false, ...unknown } = options;
  for (const name of Object.keys(unknown)) {
    fail(
      "INVALID_OPTION",
      `load() has no option "${name}": it takes engine, copy, base and rebase`,
    );
  }
  const store = openStore(asBytes(bytes), registry, copy);
  return restore(store, readEngine(engine), baseOf(registry, options), rebase);
}

/** A base given as bytes is used in place where its alignment allows. */
function baseOf(
  registry: readonly Registered[],
  { base, engine }: LoadOptions,
): Classifier | undefined {
  if (base === undefined) return undefined;
  const model =
    base instanceof Uint8Array
      ? load(registry, base, { engine, copy: base.byteOffset % 8 !== 0 })
      : base;
  requireUsableBase(model);
  return model;
}

function plan(registry: readonly Registered[], given: PlanOptions): MemoryReport {
  const method = find(registry, given);
  const { regression, ...options } = given;
  if (method.kind === "standalone")
    return method.plan?.(options) ?? memoryReport(draft(method, OTHER, options));
  const recipe = regression
    ? regressorRecipe(method, options)
    : classifierRecipe(method, options, baseOf(registry, options));
  return memoryReport(recipe.blueprint);
}

function describe(method: Registered): MethodDescription {
  return {
    method: method.name,
    summary: method.summary,
    tasks: method.kind === "standalone" ? [] : method.tasks.map((task) => TASK_NAMES[task]),
    options: Object.fromEntries(
      method.options.map(({ name, initial, choices }) => [
        name,
        choices ? choices[initial] : initial,
      ]),
    ),
  };
}

// Each call can be bound alone, so that a bundler drops the ones that a program does not import.
// The first method of a registry is its default.

export function bindClassifier(registry: readonly Method[]): Library["classifier"] {
  return (options = {}) => {
    const method = find(registry, options);
    const base = options.base;
    if (base !== undefined) requireUsableBase(base);
    return new Classifier(
      build(classifierRecipe(method, options, base)),
      readEngine(options.engine),
      base,
    );
  };
}

export function bindRegressor(registry: readonly Method[]): Library["regressor"] {
  return (options = {}) => {
    const recipe = regressorRecipe(find(registry, options), options);
    return new Regressor(build(recipe), readEngine(options.engine));
  };
}

export function bindLoad(registry: readonly Registered[]): Library["load"] {
  return <Loaded>(bytes: unknown, options: LoadOptions = {}) =>
    load(registry, bytes, options) as Loaded;
}

export function bindPlan(registry: readonly Registered[]): Library["plan"] {
  return (options = {}) => plan(registry, options);
}

export function library(registry: readonly Registered[]): Library {
  return {
    classifier: (options = {}) =>
      bindClassifier([findLearner(registry, options)])({
        ...options,
        base: baseOf(registry, options),
      }),
    regressor: (options = {}) => bindRegressor([findLearner(registry, options)])(options),
    load: bindLoad(registry),
    plan: bindPlan(registry),
    methods: () => registry.map(describe),
  };
}
