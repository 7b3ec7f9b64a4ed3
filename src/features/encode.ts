import { fail, show } from "../errors.js";
import { ExampleBuilder } from "./builder.js";
import { categoryOf, composed, decimalOf, isMissing, OTHER_FIELDS } from "./cells.js";
import { momentAt, momentOf } from "./dates.js";
import { type Example, type IdList, isCanonical } from "./example.js";
import type { FieldKind } from "./fields.js";
import { CATEGORY, hashText, NESTED, ROOT, scopeOf, WORD } from "./ids.js";
import { type Input, isRecord } from "./input.js";
import { Origins } from "./origins.js";
import { isList, Sparse } from "./sparse.js";
import { eachWord, Text } from "./text.js";

export type Kinds = ReadonlyMap<string, FieldKind> | undefined;

export const NESTING_MAX = 16;

/** Also one from another realm. */
function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === "[object Date]";
}

function requireShallow(depth: number): void {
  if (depth > NESTING_MAX) {
    fail("LIMIT_EXCEEDED", `the example is nested more than ${NESTING_MAX} deep: flatten it`);
  }
}

function asKind(value: unknown, kind: FieldKind, field: string): unknown {
  if (kind === "ignore") return undefined;
  if (typeof value === "object" || value === undefined) return value;
  if (kind === "number" && typeof value !== "string") return value;
  const cell = composed(String(value)).trim();
  if (isMissing(cell)) return undefined;
  if (kind === "text") return new Text(cell);
  if (kind === "category") return categoryOf(cell);
  if (kind !== "number") return momentOf(cell, kind, field) ?? categoryOf(cell);
  const number = decimalOf(cell);
  if (!Number.isNaN(number)) return number;
  return fail("INVALID_EXAMPLE", `field ${show(field)} is ${show(value)}: give a number`);
}

/** Turns any input into an `Example`. That and `origins` are valid until the encoder's next call. */
export class Encoder {
  /** Ids and dense vectors have none. */
  readonly origins = new Origins();
  readonly #features = new ExampleBuilder();
  readonly #quantities = new ExampleBuilder();
  readonly #view: Example = {
    ids: this.#features.ids,
    values: this.#features.values,
    start: 0,
    end: 0,
    quantities: undefined,
  };
  /** Of the record being walked. */
  #kinds: Kinds;
  #root: object | undefined;
  readonly #addWord = (id: number): void => this.#features.add(id, 1);

  /** With `listsQuantities`, the example has `quantities` unless the input is `sparse()`. */
  encode(input: Input, kinds?: Kinds, listsQuantities = false): Example {
    this.origins.count = 0;
    if (input instanceof Sparse)
      return this.encodeRun(input.ids, input.values, 0, input.ids.length);
    this.#features.clear();
    this.#walk(input, kinds);
    const quantities = listsQuantities ? this.#listQuantities() : undefined;
    const { ids, values, end } = this.#features.finish(listsQuantities);
    return this.viewRun(ids, values, 0, end, quantities);
  }

  encodeRun(
    ids: Uint32Array,
    values: Float32Array,
    start: number,
    end: number,
    quantities?: IdList,
  ): Example {
    const keepsZeros = quantities !== undefined;
    if (isCanonical(ids, values, start, end, keepsZeros)) {
      return this.viewRun(ids, values, start, end, quantities);
    }
    this.#features.clear();
    for (let i = start; i < end; i++) this.#features.add(ids[i], values[i]);
    const built = this.#features.finish(keepsZeros);
    return this.viewRun(built.ids, built.values, 0, built.end, quantities);
  }

  /** For a run known to be canonical. Learners always see one object, so their reads stay fast. */
  viewRun(
    ids: Uint32Array,
    values: Float32Array,
    start: number,
    end: number,
    quantities: IdList | undefined,
  ): Example {
    const view = this.#view;
    view.ids = ids;
    view.values = values;
    view.start = start;
    view.end = end;
    view.quantities = quantities;
    return view;
  }

  #listQuantities(): IdList {
    const { list, count } = this.origins;
    let others = 0;
    this.#quantities.clear();
    for (let i = 0; i < count; i++) {
      if (typeof list[i].value === "number") this.#quantities.add(list[i].id, 1);
      else others++;
    }
    return others === 0 ? this.#features : this.#quantities.finish();
  }

  #walk(input: unknown, kinds: Kinds): void {
    if (typeof input === "string") this.#words(undefined, new Text(input), ROOT);
    else if (input instanceof Text) this.#words(undefined, input, ROOT);
    else if (isList(input)) this.#topLevelList(input);
    else if (isRecord(input)) this.#topLevelRecord(input, kinds);
    else {
      fail(
        "INVALID_EXAMPLE",
        `the example is ${show(input)}: give a plain object, an array, text() or sparse()`,
      );
    }
  }

  #topLevelList(list: ArrayLike<unknown>): void {
    const dense = typeof list[0] !== "string";
    for (let i = 0; i < list.length; i++) {
      const item = list[i];
      if (item === null && dense) continue;
      if (typeof item === "number" && dense) this.#features.add(i, item);
      else if (typeof item === "string" && !dense) this.#token(undefined, item, ROOT);
      else
        fail(
          "INVALID_EXAMPLE",
          `item ${i} is ${show(item)}: give all strings, or all numbers with null for a gap`,
        );
    }
  }

  #topLevelRecord(record: Record<string, unknown>, kinds: Kinds): void {
    this.#kinds = kinds;
    this.#root = kinds && record;
    for (const key of Object.keys(record)) {
      const kind = kinds?.get(key) ?? kinds?.get(OTHER_FIELDS);
      this.#field(hashText(ROOT, key), key, kind ? asKind(record[key], kind, key) : record[key], 0);
    }
    this.#root = undefined;
  }

  #innerRecord(id: number, name: string, record: Record<string, unknown>, depth: number): void {
    requireShallow(depth);
    const scope = scopeOf(id, NESTED);
    for (const key of Object.keys(record)) {
      const path = `${name}.${key}`;
      const kind = this.#kinds?.get(path);
      // A top-level field with a dot in its name keeps that name's kind to itself.
      const isDeclared = kind && !(path in (this.#root as object));
      const value = isDeclared ? asKind(record[key], kind, path) : record[key];
      this.#field(hashText(scope, key), path, value, depth);
    }
  }

  #field(id: number, name: string, value: unknown, depth: number): void {
    if (typeof value === "number") {
      this.#features.add(id, value, name);
      this.origins.add(name, value, id);
    } else if (typeof value === "string" || typeof value === "boolean") {
      this.#token(name, String(value), scopeOf(id, CATEGORY));
    } else if (value instanceof Text) this.#words(name, value, scopeOf(id, WORD));
    else if (isList(value)) this.#listField(id, name, value, depth);
    else if (isRecord(value)) this.#innerRecord(id, name, value, depth + 1);
    else if (isDate(value)) {
      const time = value.getTime();
      if (Number.isNaN(time)) {
        fail(
          "INVALID_EXAMPLE",
          `field ${show(name)} is an invalid Date: give a valid one, or null`,
        );
      }
      this.#innerRecord(id, name, momentAt(time), depth + 1);
    } else if (value !== null && value !== undefined) {
      fail(
        "INVALID_EXAMPLE",
        `field ${show(name)} is ${show(value)}: give a string, number, boolean, Date, text(), array or plain object`,
      );
    }
  }

  /** Numbers, booleans and lists are named by position. Any other item is a value of the field. */
  #listField(id: number, name: string, list: ArrayLike<unknown>, depth: number): void {
    for (let i = 0; i < list.length; i++) {
      const item = list[i];
      if (typeof item === "string") this.#field(id, name, item, depth);
      else if (typeof item === "number" || typeof item === "boolean" || isList(item)) {
        if (typeof item === "object") requireShallow(depth + 1);
        this.#field(hashText(scopeOf(id, NESTED), String(i)), `${name}.${i}`, item, depth + 1);
      } else if (item !== undefined) this.#field(id, name, item, depth);
      else fail("INVALID_EXAMPLE", `field ${show(name)} holds undefined: give null for a gap`);
    }
  }

  #token(field: string | undefined, token: string, scope: number): void {
    const id = hashText(scope, token);
    this.#features.add(id, 1);
    this.origins.add(field, token, id);
  }

  #words(field: string | undefined, words: Text, scope: number): void {
    eachWord(words.content, scope, this.#addWord);
    this.origins.add(field, words, scope);
  }
}
