import { fail, show } from "../../src/errors.js";
import { sparse } from "../../src/features/sparse.js";
import { text } from "../../src/features/text.js";
import type { ValueType } from "./protocol.js";

type Holder = Record<string, unknown>;

/** With its zone, because a time without one would depend on the server's. */
const ISO_DATE = /^[+-]?\d{4,6}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/;

function date(sent: unknown): Date {
  if (typeof sent === "string" && ISO_DATE.test(sent)) return new Date(sent);
  return fail("MALFORMED_INPUT", `a date is ${show(sent)}: give one like 2026-01-31T20:15:00Z`);
}

const REVIVERS: Record<ValueType, (sent: unknown) => unknown> = {
  text: (sent) => text(sent as string),
  date,
  sparse: (sent) => sparse((sent as Holder)?.ids as number[], (sent as Holder)?.values as number[]),
};

function failTypes(): never {
  return fail(
    "MALFORMED_INPUT",
    'types must list, under text, date or sparse, paths to values that were sent: as in { "text": [["context", "title"]] }',
  );
}

/** Only JSON's own members, so that no path leads into a prototype or a value already revived. */
function holds(value: unknown, step: unknown): value is Holder {
  if (Array.isArray(value)) return typeof step === "number" && step in value;
  const isRecord = !!value && Object.getPrototypeOf(value) === Object.prototype;
  return isRecord && typeof step === "string" && Object.hasOwn(value, step);
}

function reviveAt(example: Holder, path: unknown, revive: (sent: unknown) => unknown): void {
  if (!Array.isArray(path) || path.length === 0 || path[0] === "types") failTypes();
  let holder: unknown = example;
  for (const [depth, step] of path.entries()) {
    if (!holds(holder, step)) failTypes();
    if (depth === path.length - 1) holder[step] = revive(holder[step]);
    holder = holder[step];
  }
}

/** Turns the values that an example's `types` point to into text, dates and sparse examples. */
export function applyTypes(example: Holder): void {
  const { types = {} } = example;
  if (typeof types !== "object" || types === null) failTypes();
  for (const [type, paths] of Object.entries(types)) {
    if (!Object.hasOwn(REVIVERS, type) || !Array.isArray(paths)) failTypes();
    for (const path of paths) reviveAt(example, path, REVIVERS[type as ValueType]);
  }
}
