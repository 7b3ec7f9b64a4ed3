import { scaleLinear, scaleLog } from "d3-scale";
import { countText, rounded } from "../../figures.js";
import { size } from "./wording.js";

export interface Axis {
  /** A value's position in the picture. */
  at(value: number): number;
  ticks: { value: number; label: string }[];
  isLogarithmic: boolean;
}

export type Range = [from: number, to: number];

const TICKS_MAX = 10;
/** For a label such as "128 KiB". */
const TICK_WIDTH = 60;
const COUNT_MARGIN = 1.2;

/** Logarithmic, with its ticks at powers of two. */
export function bytesAxis(values: number[], range: Range): Axis {
  const low = Math.floor(Math.log2(Math.min(...values)) + 0.1);
  const high = Math.max(low + 1, Math.ceil(Math.log2(Math.max(...values))));
  const step = Math.ceil((high - low + 1) / Math.floor((range[1] - range[0]) / TICK_WIDTH));
  const ticks = [];
  for (let power = low; power <= high; power += step) {
    ticks.push({ value: 2 ** power, label: size(2 ** power) });
  }
  const scale = scaleLog([2 ** (low - 0.25), 2 ** (high + 0.25)], range);
  return { at: (value) => tenths(scale(value)), ticks, isLogarithmic: true };
}

/** Logarithmic, with a tick at each count, which ascend. */
export function countAxis(counts: number[], range: Range): Axis {
  const scale = scaleLog([counts[0] / COUNT_MARGIN, Math.max(...counts) * COUNT_MARGIN], range);
  const ticks = counts.map((value) => ({ value, label: countText(value) }));
  return { at: (value) => tenths(scale(value)), ticks, isLogarithmic: true };
}

function tenths(position: number): number {
  return Math.round(10 * position) / 10;
}

/** Round values from `low` to `high`: the finest set that has room for its labels. */
function logarithmicTicks(low: number, high: number): number[] {
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.log10(high) - first + 1 }, (_, i) => first + i);
  const sets = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1]].map((digits) =>
    powers
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((value) => value >= low && value <= high),
  );
  const ticks = sets.find((set) => set.length <= TICKS_MAX) ?? sets[2];
  return ticks.filter((_, i) => i % Math.ceil(ticks.length / TICKS_MAX) === 0);
}

function tickLabel(value: number, isShare: boolean): string {
  if (isShare) return `${rounded(100 * value, 6)}%`;
  return value >= 1e6 ? value.toExponential(1) : rounded(value, 6);
}

/** Logarithmic where a few poor models would otherwise flatten the good ones. */
export function valueAxis(values: number[], range: Range, isShare: boolean): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const isLogarithmic = least > 0 && most > 3 * least;
  const margin = isLogarithmic ? (most / least) ** 0.06 : 0.06 * (most - least || most || 1);
  const scale = isLogarithmic
    ? scaleLog([least / margin, most * margin], range)
    : scaleLinear([Math.max(0, least - margin), most + margin], range);
  const [low, high] = scale.domain();
  const ticks = isLogarithmic ? logarithmicTicks(low, high) : scale.ticks(6);
  return {
    at: (value) => tenths(scale(value)),
    ticks: ticks.map((value) => ({ value, label: tickLabel(value, isShare) })),
    isLogarithmic,
  };
}
