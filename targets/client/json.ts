import { fail } from "../../src/errors.js";
import type { Sparse } from "../../src/features/sparse.js";
import type { Text } from "../../src/features/text.js";
import type { Path, ValueType, ValueTypes } from "../server/protocol.js";

/** Deeper than any model reads, so that only a record which holds itself comes here. */
const DEPTH_MAX = 64;

/** By its tag, so that `text()` and `sparse()` may come from any import path, or another copy. */
function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** Refuses what JSON would quietly turn into something else, as the library refuses it. */
function failValue(path: Path, what: string): never {
  return fail("INVALID_EXAMPLE", `${path.join(".")} is ${what}, which no model reads`);
}

function plain(value: unknown, path: Path, types: ValueTypes): unknown {
  const typed = (type: ValueType, sent: unknown): unknown => {
    types[type] ??= [];
    types[type].push(path);
    return sent;
  };
  const inner = (each: unknown, step: string | number): unknown =>
    plain(each, [...path, step], types);
  if (path.length > DEPTH_MAX) failValue(path.slice(0, 2), "nested too deeply");
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    return Array.from(value as unknown[], (each, index) =>
      each === undefined ? failValue([...path, index], "undefined") : inner(each, index),
    );
  }
  const tag = tagOf(value);
  switch (tag) {
    case "Undefined":
    case "Null":
    case "Boolean":
    case "String":
      return value;
    case "Number":
      return Number.isFinite(value) ? value : failValue(path, `${value}`);
    case "Text":
      return typed("text", (value as Text).content);
    case "Date":
      return typed("date", (value as Date).toJSON() ?? failValue(path, "an invalid Date"));
    case "Sparse": {
      const { ids, values } = value as Sparse;
      return typed("sparse", { ids: Array.from(ids), values: inner(values, "values") });
    }
    case "Object":
      return Object.fromEntries(
        Object.entries(value as object).map(([name, each]) => [name, inner(each, name)]),
      );
    default:
      return failValue(path, `a ${tag}`);
  }
}

/** An example or a question as JSON can hold it, with `types` for the values that JSON lacks. */
export function sendable(members: object): object {
  const types: ValueTypes = {};
  const sent = plain(members, [], types) as object;
  return Object.keys(types).length > 0 ? { ...sent, types } : sent;
}
