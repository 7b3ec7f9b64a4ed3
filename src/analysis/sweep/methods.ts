import { fail, show } from "../../errors.js";
import type { MethodDescription } from "../../models/library.js";
import { requireRecord, type Settled, type SweepMethod } from "./options.js";

/** A method as one line of a sweep. */
export interface Contender {
  name: string;
  method: string;
  options: Record<string, unknown>;
}

export const UNBOUNDED = "unbounded";
const NET = "net";

/** The default, its strongest rival, and the best known of the papers' methods. */
const FOR_CLASSES: SweepMethod[] = [
  "packed",
  { method: "hashing", variant: "strong" },
  "awm",
  "sofs",
  UNBOUNDED,
];
const FOR_REGRESSION: SweepMethod[] = ["packed", "sgdt", "truncated-gradient"];

/** These are `unbounded` with its weights kept another way. */
const SKETCHES = [
  "awm",
  "wm",
  "truncation",
  "probabilistic-truncation",
  "space-saving",
  "count-min",
  UNBOUNDED,
];
/** Options that limit how many features a method keeps. */
const SIZE_OPTIONS = ["features", "featureShare", "width", "depth"];

function only(options: Record<string, unknown>, wanted: (name: string) => boolean) {
  return Object.fromEntries(Object.entries(options).filter(([name]) => wanted(name)));
}

function descriptionOf(known: MethodDescription[], method: unknown): MethodDescription {
  const found = known.find((each) => each.method === method);
  if (found) return found;
  const names = known.filter(({ tasks }) => tasks.length > 0).map((each) => each.method);
  return fail("UNKNOWN_METHOD", `there is no method ${show(method)}: give ${names.join(", ")}`);
}

function contenderOf(given: SweepMethod, shared: Settled["options"], known: MethodDescription[]) {
  if (typeof given !== "string") requireRecord("a method", given);
  const { method, ...own } = typeof given === "string" ? { method: given } : given;
  const has = Object.keys(descriptionOf(known, method).options);
  for (const name of Object.keys(own).filter((each) => !has.includes(each))) {
    fail("INVALID_OPTION", `${method} has no option ${show(name)}: it takes ${has.join(", ")}`);
  }
  return {
    name: [method, ...Object.entries(own).map(([name, value]) => `${name}=${value}`)].join(":"),
    method,
    options: { ...only(shared, (name) => has.includes(name)), ...own },
  };
}

/** The default methods, with `net` after `packed` for data that has numeric columns. */
export function suitedMethods(regression: boolean, hasColumns = false): SweepMethod[] {
  const [first, ...others] = regression ? FOR_REGRESSION : FOR_CLASSES;
  return [first, ...(hasColumns ? [NET] : []), ...others];
}

export function contendersOf(settled: Settled, known: MethodDescription[]): Contender[] {
  const all = known.filter(({ tasks }) => tasks.length > 0).map(({ method }) => method);
  const suited = suitedMethods(settled.regression);
  const given = settled.methods === "all" ? all : (settled.methods ?? suited);
  const contenders = given.map((each) => contenderOf(each, settled.options, known));
  for (const name of Object.keys(settled.options)) {
    if (contenders.some(({ options }) => Object.hasOwn(options, name))) continue;
    fail("INVALID_OPTION", `none of the methods has the option ${show(name)}: leave it out`);
  }
  return [...new Map(contenders.map((each) => [each.name, each])).values()];
}

export function keepsIds(method: string): boolean {
  return method !== "hashing";
}

/**
 * The same learner without its memory limit. The sketches have one, which needs no seed. Any other
 * method is its own, once it has room for every feature. A string says why there is none.
 */
export function referenceOf({ method, options }: Contender, known: MethodDescription[]) {
  if (!keepsIds(method)) return "it keeps no ids, so it has no top features";
  if (method === NET) return "it is not linear, so it has no weights to recover";
  if (!SKETCHES.includes(method)) {
    return { method, options: only(options, (name) => !SIZE_OPTIONS.includes(name)) };
  }
  const has = Object.keys(descriptionOf(known, UNBOUNDED).options);
  return { method: UNBOUNDED, options: only(options, (name) => has.includes(name)) };
}
