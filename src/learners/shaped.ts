import type { Declaration, LayoutRequest, Part } from "../memory/layout.js";
import { type Settings, whole } from "../memory/options.js";
import { largestThatFits } from "../memory/sizing.js";

/** A dense model's sizes, under the names of the options that set them. */
export type Shape = Record<string, number>;

/** A method whose memory depends on a shape. */
export interface Shaped extends Declaration {
  summary: string;
  /** The sizes that were asked for, with those left at 0 as large as `request.bytes` allows. */
  shape(request: LayoutRequest): Shape;
}

export const SIZE_MAX = 16777216;

/** The number of channels. At 0 the budget sets the most, and the first row how many there are. */
export const DIMENSION = whole("dimension", 0, 1, SIZE_MAX);
/** The most rows; 0 follows the budget. */
export const ROWS = whole("rows", 0, 2, SIZE_MAX);
/** The most features that it keeps; 0 follows the budget. */
export const FEATURES = whole("features", 0, 1, SIZE_MAX);
/** Room for each feature's name. */
export const COLUMN_NAME_BYTES = whole("columnNameBytes", 24, 0, 1024);

const ROWS_PER_FEATURE = 10;

/** The sizes of a model of fixed rows, at a step of its `Sizing`. */
export function rowsAndFeatures(step: number, settings: Settings) {
  const rows = settings.rows || step + 1;
  const free = settings.rows ? step : Math.ceil(rows / ROWS_PER_FEATURE);
  return { rows, features: settings.features || free };
}

export interface Sizing<Sizes extends Shape> {
  /** The shape at a step from 1 up. It must not shrink as the step grows. */
  at(step: number, settings: Settings): Sizes;
  parts(shape: Sizes, settings: Settings): Part[];
}

/** The `shape` and `layout` of a method, which takes the last step that fits. */
export function sized<Sizes extends Shape>(
  sizing: Sizing<Sizes>,
): Pick<Shaped, "shape" | "layout"> {
  const partsOf = (shape: Sizes, { settings }: LayoutRequest): Part[] =>
    sizing
      .parts(shape, settings)
      .sort((a, b) => b.type.BYTES_PER_ELEMENT - a.type.BYTES_PER_ELEMENT);
  const shape = (request: LayoutRequest): Sizes => {
    const at = (step: number): Sizes => sizing.at(Math.min(step, SIZE_MAX), request.settings);
    return at(largestThatFits(request.bytes, 1, (step) => partsOf(at(step), request)));
  };
  return { shape, layout: (request) => partsOf(shape(request), request) };
}
