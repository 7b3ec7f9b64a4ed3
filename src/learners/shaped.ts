import type { Declaration, LayoutRequest, Part } from "../memory/layout.js";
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

export interface Sizing<Sizes extends Shape> {
  /** The shape at a step from 1 up. It must not shrink as the step grows. */
  at(step: number, settings: Record<string, number>): Sizes;
  parts(shape: Sizes, settings: Record<string, number>): Part[];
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
