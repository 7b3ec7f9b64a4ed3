import { fail, show } from "../errors.js";

/**
 * One setting of a method. Every setting is held as a number: a choice as its index, a flag as
 * 0 or 1. Snapshots store settings by position, and only those that differ from `initial`, so a
 * method's list may grow at its end but its order and initial values are part of the format.
 */
export interface Option<Name extends string = string, Value = OptionValue> {
  name: Name;
  /** May lie outside `min` to `max`, as 0 does when it means "follow the budget". */
  initial: number;
  min: number;
  max: number;
  whole?: boolean;
  choices?: readonly Value[];
}

export type OptionValue = number | string | boolean;
export type Settings = Record<string, number>;

/** The options of a declaration, as the object that a user writes. */
export type OptionsOf<Declared extends { options: readonly Option[] }> = {
  [Each in Declared["options"][number] as Each["name"]]?: NonNullable<Each["choices"]>[number];
};

export function real<Name extends string>(
  name: Name,
  initial: number,
  min: number,
  max: number,
): Option<Name, number> {
  return { name, initial, min, max };
}

export function whole<Name extends string>(
  name: Name,
  initial: number,
  min: number,
  max: number,
): Option<Name, number> {
  return { name, initial, min, max, whole: true };
}

/** The first choice is the default. */
export function choice<Name extends string, const Value extends string | boolean>(
  name: Name,
  choices: readonly Value[],
): Option<Name, Value> {
  return { name, initial: 0, min: 0, max: choices.length - 1, whole: true, choices };
}

export function flag<Name extends string>(name: Name, initial: boolean): Option<Name, boolean> {
  return { name, initial: initial ? 1 : 0, min: 0, max: 1, whole: true, choices: [false, true] };
}

export function allows(option: Option, value: number): boolean {
  if (value === option.initial) return true;
  return value >= option.min && value <= option.max && (!option.whole || value % 1 === 0);
}

/** Checks what a user gave for one option, and returns it as a number. */
export function readOption(option: Option, given: unknown): number {
  if (given === undefined) return option.initial;
  const value = option.choices ? option.choices.indexOf(given as string) : given;
  if (typeof value !== "number" || !allows(option, value)) {
    const wanted = option.choices
      ? `one of ${option.choices.join(", ")}`
      : `a ${option.whole ? "whole " : ""}number from ${option.min} to ${option.max}`;
    fail("INVALID_OPTION", `${option.name} is ${show(given)}: give ${wanted}`);
  }
  return value;
}
