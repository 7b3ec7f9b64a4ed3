import type { FieldOptions } from "../features/fields.js";
import type { CommonOptions } from "../memory/blueprint.js";
import type { Budget } from "../memory/budget.js";
import type { MemoryReport } from "../memory/report.js";
import type { Classifier } from "./classifier.js";
import type { Label, LabelOptions } from "./labels.js";
import type { Model } from "./model.js";
import type { Regressor } from "./regressor.js";

// The types of the options that make a model. The exported interfaces take any option, for programs
// that put theirs together at run time. A call is checked against its method's declaration.

declare const ANY_OPTION: unique symbol;

interface ModelOptions extends CommonOptions, FieldOptions {
  method?: string;
  /** The part of the budget that keeps the top features' names. `true` is an eighth of it. */
  names?: boolean | Budget;
}

interface ClassOptions extends LabelOptions {
  /** A read-only model whose scores this one corrects. Its classes and fields carry over. */
  base?: Classifier | Uint8Array;
  /** The share of labels, above 0 and up to 1, that `shouldAsk` aims at. */
  labelShare?: number;
}

interface QuantityOptions {
  /**
   * A read-only regressor whose predictions this one corrects. Its fields carry over. A classifier
   * is refused when the call runs, so that one options object may serve both kinds of model.
   */
  base?: Regressor | Classifier | Uint8Array;
}

export interface RegressorOptions extends ModelOptions {
  /** The method's own options. */
  [option: string]: unknown;
  /** Never given. It marks these types, so that a type parameter that extends one is let through. */
  [ANY_OPTION]?: true;
}

export interface ClassifierOptions extends RegressorOptions, ClassOptions {}

export interface PlanOptions extends ClassifierOptions {
  /** Plans a regressor in place of a classifier. */
  regression?: boolean;
}

/** What the types know of a method. */
export interface Signature {
  method: string;
  task: number;
  options: object;
}

export type Serving<Methods extends Signature, Task> = Methods extends unknown
  ? [Methods["task"] & Task] extends [never]
    ? never
    : Methods
  : never;

type ValueOf<Union, Key> = Union extends unknown ? Union[Key & keyof Union] : never;

/** The options of the methods that `Given` may name. A spread can hide the name from its type. */
type OwnOptions<Given, Methods extends Signature> = Methods extends unknown
  ? Given extends { method: infer Name }
    ? Methods["method"] extends Name
      ? Methods["options"]
      : never
    : Methods["options"]
  : never;

/** Refuses a value only if its type rules out every right one, so `string` and `unknown` pass. */
type Possibly<Value, Right> = [Value & (Right | undefined)] extends [never] ? Right : unknown;

type CheckEach<Given, Shared, Methods extends Signature> = {
  [Key in keyof Given]: Key extends "method"
    ? Possibly<Given[Key], Methods["method"]>
    : Key extends keyof Shared
      ? unknown
      : Possibly<Given[Key], ValueOf<OwnOptions<Given, Methods>, Key>>;
};

/** The options that a call takes: the shared ones, and the named method's own. */
type Checked<Given, IsOpen, Shared, Methods extends Signature> = Given &
  (true extends IsOpen
    ? (Shared & { [ANY_OPTION]?: IsOpen; [option: string]: unknown }) | undefined
    : Given extends undefined
      ? unknown
      : Shared & (string extends keyof Given ? unknown : CheckEach<Given, Shared, Methods>));

/** From a parameter marked `?` alone, TypeScript would infer only one member of a union. */
type Optional<Options> = [options?: Options] | [options: Options, ...ignored: unknown[]];

/** What a classifier with these options predicts. */
type ClassOf<Given> = Given extends undefined
  ? boolean
  : string extends keyof Given
    ? Label
    : Given extends { base: Classifier<infer Class> }
      ? Class
      : keyof Given & ("base" | "classesMax") extends never
        ? Given extends { classes: readonly (infer Class extends Label)[] }
          ? Class
          : "classes" extends keyof Given
            ? Label
            : boolean
        : Label;

// `classifier` and `regressor` have the same type parameters, so that a variable may hold either.
// `Class` is one of them so that a variable which holds one classifier may be given another.

export type MakeClassifier<Methods extends Signature> = <
  const Given extends object | undefined = undefined,
  IsOpen = false,
  Class extends Label = ClassOf<Given>,
>(
  ...options: Optional<Checked<Given, IsOpen, ModelOptions & ClassOptions, Methods>>
) => Classifier<Class>;

export type MakeRegressor<Methods extends Signature> = <
  const Given extends object | undefined = undefined,
  IsOpen = false,
  _Class extends Label = ClassOf<Given>,
>(
  ...options: Optional<Checked<Given, IsOpen, ModelOptions & QuantityOptions, Methods>>
) => Regressor;

/** The same options, with a model of any kind as their base. */
export type OnAnyBase<Options> = Omit<Options, "base"> & { base?: Model | Uint8Array };

type Planned = ModelOptions & OnAnyBase<ClassOptions> & { regression?: boolean; columns?: unknown };

export type MakePlan<Methods extends Signature> = <
  const Given extends object | undefined = undefined,
  IsOpen = false,
>(
  ...options: Optional<Checked<Given, IsOpen, Planned, Methods>>
) => MemoryReport;
