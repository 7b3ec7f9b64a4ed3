import { fail, show } from "../errors.js";
import type { Method } from "../learners/learner.js";
import {
  describeOptions,
  draft,
  type Engine,
  readEngine,
  requireKnownOptions,
  requireOptionsObject,
} from "../memory/blueprint.js";
import { BINARY, type MULTICLASS, OTHER, REGRESSION } from "../memory/layout.js";
import type { OptionsOf, OptionValue } from "../memory/options.js";
import { type MemoryReport, memoryReport } from "../memory/report.js";
import { openStore } from "../memory/snapshot.js";
import { Classifier } from "./classifier.js";
import { build, classifierRecipe, regressorRecipe, TASK_NAMES } from "./create.js";
import { Model, type Standalone } from "./model.js";
import type {
  ClassifierOptions,
  MakeClassifier,
  MakePlan,
  MakeRegressor,
  OnAnyBase,
  PlanOptions,
  RegressorOptions,
  Serving,
  Signature,
} from "./option-types.js";
import { Regressor } from "./regressor.js";
import { restore, restoreStandalone } from "./restore.js";

export interface LoadOptions {
  engine?: Engine;
  /** `false` makes the given bytes the model's buffer: learning, `shouldAsk` and `rebase` write to them. */
  copy?: boolean;
  /** The base of a personal model. */
  base?: Classifier | Uint8Array;
  /** Moves a personal model to `base`, though it was built on another. */
  rebase?: boolean;
}

export interface MethodDescription {
  method: string;
  summary: string;
  /** Of "two classes", "many classes" and "regression". Empty for a method with its own calls. */
  tasks: string[];
  /** Its own options, with their defaults. */
  options: Record<string, OptionValue>;
}

/** Opens what `save()` returned. Name the kind of model when it is not the import path's first. */
export type Load<Usual extends Model> = <Loaded extends Model = Usual>(
  bytes: Uint8Array | ArrayBuffer,
  options?: OnAnyBase<LoadOptions>,
) => Loaded;

/** The calls that an import path offers, for options that are only known at run time. */
export interface Library {
  classifier(options?: ClassifierOptions): Classifier;
  regressor(options?: RegressorOptions): Regressor;
  load: Load<Classifier>;
  plan(options?: PlanOptions): MemoryReport;
  methods(): MethodDescription[];
}

export type Registered = Method | Standalone;
/** The methods that an import path carries. The first is its default. */
type Registry = readonly Registered[];

type SignatureOf<Each extends Registered> = Each extends unknown
  ? {
      method: Each["name"];
      task: Each extends Method ? Each["tasks"][number] : typeof OTHER;
      options: { [Name in keyof OptionsOf<Each>]: OptionsOf<Each>[Name] };
    }
  : never;

/** The same calls, with the types that follow from the methods' declarations. */
export interface TypedLibrary<Methods extends Signature, Usual extends Model> {
  classifier: MakeClassifier<Serving<Methods, typeof BINARY | typeof MULTICLASS>>;
  regressor: MakeRegressor<Serving<Methods, typeof REGRESSION>>;
  load: Load<Usual>;
  /** Where a model's bytes would go, without allocating it. */
  plan: MakePlan<Methods>;
  methods(): MethodDescription[];
}

function find(registry: Registry, options: { method?: string }): Registered {
  requireOptionsObject(options);
  const name = options.method === undefined ? registry[0].name : options.method;
  const found = registry.find((method) => method.name === name);
  if (found) return found;
  const names = registry.map((method) => method.name).join(", ");
  return fail("UNKNOWN_METHOD", `there is no method ${show(name)} here: give one of ${names}`);
}

function findLearner(registry: Registry, options: { method?: string }): Method {
  const method = find(registry, options);
  if (method.kind === "learner") return method;
  return fail(
    "UNSUPPORTED",
    `${method.name} has calls of its own: make it with the function in kilolearn/${method.name}`,
  );
}

function asBytes(given: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(given))
    return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  const isBuffer = Object.prototype.toString.call(given) === "[object ArrayBuffer]";
  return isBuffer ? new Uint8Array(given as ArrayBuffer) : undefined;
}

function load(registry: Registry, given: unknown, options: OnAnyBase<LoadOptions>): Model {
  requireKnownOptions("load()", options, ["engine", "copy", "base", "rebase"]);
  const { engine, copy = true, rebase = false } = options;
  const bytes =
    asBytes(given) ??
    fail("NOT_A_SNAPSHOT", `load() was given ${show(given)}: give the bytes that save() returned`);
  const parts = registry.flatMap((method) => (method as Method).personal ?? []);
  const store = openStore(bytes, [...registry, ...parts], copy);
  if ((store.method as Registered).kind === "standalone") {
    return restoreStandalone(store, readEngine(engine), openBase(registry, options), rebase);
  }
  const base = baseOf(registry, options, store.task);
  const ofBase = (base?.store.method as Method | undefined)?.personal;
  // A personal part goes by the name of its base's method.
  if (ofBase?.code === store.method.code) store.method = ofBase;
  return restore(store, readEngine(engine), base, rebase);
}

export function requireUsableBase(
  model: unknown,
  regression: boolean,
): asserts model is Classifier | Regressor {
  if (!(model instanceof (regression ? Regressor : Classifier))) {
    const kind = regression ? "regressor" : "classifier";
    fail("INVALID_OPTION", `base must be a ${kind}, or the bytes that one saved`);
  }
  if (model.base) {
    fail("UNSUPPORTED", "a personal model cannot be a base: give the base that it was built on");
  }
}

/** A base given as bytes is used in place where its alignment allows. */
export function openBase(
  registry: Registry,
  { base, engine }: OnAnyBase<LoadOptions>,
): Model | undefined {
  if (base === undefined || base instanceof Model) return base;
  const bytes =
    asBytes(base) ??
    fail("INVALID_OPTION", `base is ${show(base)}: give a model, or the bytes that one saved`);
  return load(registry, bytes, { engine, copy: bytes.byteOffset % 8 !== 0 });
}

function baseOf<Base extends Classifier | Regressor>(
  registry: Registry,
  options: OnAnyBase<LoadOptions>,
  task: number,
): Base | undefined {
  const model = openBase(registry, options);
  if (model !== undefined) requireUsableBase(model, task === REGRESSION);
  return model as Base | undefined;
}

function classifier(registry: Registry, options: ClassifierOptions): Classifier {
  const method = findLearner(registry, options);
  const base = baseOf<Classifier>(registry, options, BINARY);
  const store = build(classifierRecipe(method, options, base));
  return new Classifier(store, readEngine(options.engine), base);
}

function regressor(registry: Registry, options: RegressorOptions): Regressor {
  const method = findLearner(registry, options);
  const base = baseOf<Regressor>(registry, options, REGRESSION);
  const store = build(regressorRecipe(method, options, base));
  return new Regressor(store, readEngine(options.engine), base);
}

function plan(registry: Registry, given: PlanOptions): MemoryReport {
  const method = find(registry, given);
  const { regression, ...options } = given;
  if (method.kind === "standalone")
    return method.plan?.(options) ?? memoryReport(draft(method, OTHER, options));
  const recipe = regression
    ? regressorRecipe(method, options, baseOf(registry, options, REGRESSION))
    : classifierRecipe(method, options, baseOf(registry, options, BINARY));
  return memoryReport(recipe.blueprint);
}

function describe(method: Registered): MethodDescription {
  const settings = Object.fromEntries(method.options.map(({ name, initial }) => [name, initial]));
  return {
    method: method.name,
    summary: method.summary,
    tasks: method.kind === "learner" ? method.tasks.map((task) => TASK_NAMES[task]) : [],
    options: describeOptions({ method, settings }),
  };
}

export function library<const Methods extends Registry>(
  registry: Methods,
): TypedLibrary<
  SignatureOf<Methods[number]>,
  Methods[0] extends Standalone<infer Made> ? Made : Classifier
> {
  const calls: Library = {
    classifier: (options = {}) => classifier(registry, options),
    regressor: (options = {}) => regressor(registry, options),
    load: (bytes, options = {}) => load(registry, bytes, options) as never,
    plan: (options = {}) => plan(registry, options),
    methods: () => registry.map(describe),
  };
  return calls as never;
}
