import { HEADER_BYTES } from "./header.js";
import { type Option, real, type Settings, whole } from "./options.js";

export const BUDGET_BYTES_MAX = 1073741824;
export const CLASSES_MAX = 4096;
/** The room that a model keeps by default for the label of a class that has yet to appear. */
export const BYTES_PER_UNSEEN_CLASS = 16;

/** What a model predicts. Models with calls of their own (dense methods, analyses) are `OTHER`. */
export const OTHER = 0;
export const BINARY = 1;
export const MULTICLASS = 2;
export const REGRESSION = 3;

export const TARGET_SCALE_DOUBLES = 3;

export type View =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

export interface ViewType {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): View;
}

/** A named run of numbers in a model's buffer. */
export interface Part {
  name: string;
  type: ViewType;
  length: number;
}

export interface LayoutRequest {
  /** What is left of the budget for the method's own parts: a multiple of 4, and maybe 0. */
  bytes: number;
  settings: Settings;
  task: number;
  /** Scores per example: the most classes for `MULTICLASS`, otherwise 1. */
  outputs: number;
}

/** All that planning, allocation, the memory report and loading know of a method. */
export interface Declaration {
  name: string;
  /** Names the method in snapshots. Never changed or reused. */
  code: number;
  /** The latest format in which its parts changed their meaning. 1 if left out. */
  format?: number;
  /** At most 16. */
  options: readonly Option[];
  /** Set for the one method that grows instead of keeping to a budget. */
  unbounded?: boolean;
  /**
   * The parts that fill `request.bytes`, or the method's smallest if those do not fit. Wider
   * types go first, so that no byte is lost to alignment. May refuse settings that conflict.
   */
  layout(request: LayoutRequest): Part[];
}

/** Everything that decides where a model's bytes go. */
export interface Blueprint {
  method: Declaration;
  task: number;
  /** 0 for a method without a budget. */
  budgetBytes: number;
  seed: number;
  settings: Settings;
}

export interface PlacedPart extends Part {
  offset: number;
}

export interface Layout {
  parts: PlacedPart[];
  totalBytes: number;
}

/** Settings of the model around the method. They take the low bits of the header's option mask. */
export const MODEL_OPTIONS: readonly Option[] = [
  whole("classesMax", 0, 2, CLASSES_MAX),
  whole("labelBytes", 0, 1, BUDGET_BYTES_MAX),
  whole("fieldBytes", 0, 1, BUDGET_BYTES_MAX),
  whole("nameBytes", 0, 64, BUDGET_BYTES_MAX),
  whole("baseChecksum", -1, 0, 4294967295),
  real("labelShare", 0, 0.0001, 1),
];
const METHOD_OPTIONS_BIT = 16;

export function part(name: string, type: ViewType, length: number): Part {
  return { name, type, length };
}

/** Visits every option of a method's models, with its bit in the header's mask. */
export function eachOption(
  method: Declaration,
  visit: (option: Option, bit: number) => void,
): void {
  MODEL_OPTIONS.forEach((option, i) => {
    visit(option, 1 << i);
  });
  method.options.forEach((option, i) => {
    visit(option, 1 << (METHOD_OPTIONS_BIT + i));
  });
}

/** The settings that a snapshot has to store, and the mask that says which they are. */
export function changedSettings(blueprint: Blueprint): { mask: number; values: number[] } {
  const changed = { mask: 0, values: [] as number[] };
  eachOption(blueprint.method, (option, bit) => {
    const value = blueprint.settings[option.name];
    if (value === option.initial) return;
    changed.mask |= bit;
    changed.values.push(value);
  });
  return changed;
}

/** A model is saved in the earliest format that holds it. Format 2 changed the target's scale. */
export function formatOf({ method, task }: Blueprint): number {
  return Math.max(method.format || 1, task === REGRESSION ? 2 : 1);
}

/** Scores per example: the most classes for `MULTICLASS`, otherwise 1. */
export function outputsOf(blueprint: Blueprint): number {
  return blueprint.task === MULTICLASS ? blueprint.settings.classesMax : 1;
}

function roundUp(bytes: number, multiple: number): number {
  return Math.ceil(bytes / multiple) * multiple;
}

/** Places every part. The total is above the budget when the method's smallest form does not fit. */
export function arrange(blueprint: Blueprint): Layout {
  const settings = blueprint.settings;
  const parts: PlacedPart[] = [];
  let end = 0;
  const place = (next: Part): void => {
    const offset = roundUp(end, next.type.BYTES_PER_ELEMENT);
    parts.push({ name: next.name, type: next.type, length: next.length, offset });
    end = offset + next.length * next.type.BYTES_PER_ELEMENT;
  };
  [
    part("header", Uint8Array, HEADER_BYTES),
    part("options", Float64Array, changedSettings(blueprint).values.length),
    part("targetScale", Float64Array, blueprint.task === REGRESSION ? TARGET_SCALE_DOUBLES : 0),
    part("asking", Float64Array, settings.labelShare ? 1 : 0),
    part("labels", Uint8Array, settings.labelBytes),
    part("fields", Uint8Array, settings.fieldBytes),
    part("names", Uint8Array, settings.nameBytes),
  ].forEach((modelPart) => {
    if (modelPart.length > 0) place(modelPart);
  });
  end = roundUp(end, 8);
  const bytes = Math.max(0, blueprint.budgetBytes - end) & ~3;
  const outputs = outputsOf(blueprint);
  blueprint.method.layout({ bytes, settings, task: blueprint.task, outputs }).forEach(place);
  return { parts, totalBytes: roundUp(end, 4) };
}
