import { fail, show } from "../errors.js";
import { ExampleBuilder } from "./builder.js";
import { categoryOf, composed, decimalOf, isMissing, OTHER_FIELDS } from "./cells.js";
import { type Example, isCanonical } from "./example.js";
import type { FieldKind } from "./fields.js";
import { CATEGORY, hashText, NESTED, ROOT, scopeOf, WORD } from "./ids.js";
import { addRun, isList, Sparse } from "./sparse.js";
import { eachWord, spell, Text } from "./text.js";

export type FieldValue =
  | string
  | number
  | boolean
  | null
  | undefined
  | Text
  | readonly string[]
  | ArrayLike<number>
  | { readonly [field: string]: FieldValue };

/** Sparse ids, words, a list of tokens, a dense vector, or a record. */
export type Input =
  | Sparse
  | Text
  | string
  | readonly string[]
  | ArrayLike<number>
  | { readonly [field: string]: FieldValue };

type Kinds = ReadonlyMap<string, FieldKind> | undefined;

/** Is told the name of each feature it wants. Names are only put together for those. */
export interface NameListener {
  wants(id: number): boolean;
  hear(id: number, name: string): void;
}

const NESTING_MAX = 16;

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function asKind(value: unknown, kind: FieldKind, field: string): unknown {
  if (kind === "ignore") return undefined;
  if (typeof value === "object" || value === undefined) return value;
  if (kind === "number" && typeof value !== "string") return value;
  const cell = composed(String(value)).trim();
  if (isMissing(cell)) return undefined;
  if (kind === "text") return new Text(cell);
  if (kind === "category") return categoryOf(cell);
  const number = decimalOf(cell);
  if (!Number.isNaN(number)) return number;
  return fail("INVALID_EXAMPLE", `field ${show(field)} is ${show(value)}: give a number`);
}

/** Turns any input into an `Example`, which is valid until the encoder's next call. */
export class Encoder {
  readonly #builder = new ExampleBuilder();
  readonly #view: Example = {
    ids: this.#builder.ids,
    values: this.#builder.values,
    start: 0,
    end: 0,
  };
  #listener: NameListener | undefined;
  readonly #addWord = (id: number): void => this.#builder.add(id, 1);

  encode(input: Input, kinds: Kinds): Example {
    if (input instanceof Sparse)
      return this.encodeRun(input.ids, input.values, 0, input.ids.length);
    this.#listener = undefined;
    this.#builder.clear();
    this.#walk(input, kinds);
    return this.#finish();
  }

  encodeRun(ids: Uint32Array, values: Float32Array, start: number, end: number): Example {
    if (isCanonical(ids, values, start, end)) return this.viewRun(ids, values, start, end);
    this.#builder.clear();
    addRun(this.#builder, ids, values, start, end);
    return this.#finish();
  }

  /** For a run known to be canonical. Learners always see one object, so their reads stay fast. */
  viewRun(ids: Uint32Array, values: Float32Array, start: number, end: number): Example {
    this.#view.ids = ids;
    this.#view.values = values;
    this.#view.start = start;
    this.#view.end = end;
    return this.#view;
  }

  /** Goes through an input that has been encoded before, for its names alone. */
  tellNames(input: Input, kinds: Kinds, listener: NameListener): void {
    if (input instanceof Sparse) return;
    this.#listener = listener;
    this.#walk(input, kinds);
    this.#listener = undefined;
  }

  #finish(): Example {
    const built = this.#builder.finish();
    return this.viewRun(built.ids, built.values, 0, built.end);
  }

  #walk(input: unknown, kinds: Kinds): void {
    if (typeof input === "string") this.#words(input, ROOT, "");
    else if (input instanceof Text) this.#words(input.content, ROOT, "");
    else if (isList(input)) this.#topLevelList(input);
    else if (isRecord(input)) this.#record(input, ROOT, "", kinds, 0);
    else {
      fail(
        "INVALID_EXAMPLE",
        `the example is ${show(input)}: give a plain object, an array, text() or sparse()`,
      );
    }
  }

  #topLevelList(list: ArrayLike<unknown>): void {
    const dense = typeof list[0] === "number";
    for (let i = 0; i < list.length; i++) {
      const item = list[i];
      if (typeof item === "number" && dense) {
        if (!this.#listener) this.#builder.add(i, item);
      } else if (typeof item === "string" && !dense) this.#token(ROOT, "", "", item);
      else fail("INVALID_EXAMPLE", `item ${i} is ${show(item)}: give all strings or all numbers`);
    }
  }

  #record(
    record: Record<string, unknown>,
    scope: number,
    prefix: string,
    kinds: Kinds,
    depth: number,
  ): void {
    if (depth > NESTING_MAX) {
      fail("LIMIT_EXCEEDED", `the example is nested more than ${NESTING_MAX} deep: flatten it`);
    }
    for (const key of Object.keys(record)) {
      const kind = kinds?.get(key) ?? kinds?.get(OTHER_FIELDS);
      const value = kind ? asKind(record[key], kind, key) : record[key];
      this.#field(hashText(scope, key), depth === 0 ? key : `${prefix}.${key}`, value, depth);
    }
  }

  #field(id: number, name: string, value: unknown, depth: number): void {
    if (typeof value === "number") {
      if (!this.#listener) this.#builder.add(id, value, name);
      else if (this.#listener.wants(id >>> 0)) this.#listener.hear(id >>> 0, name);
    } else if (typeof value === "string" || typeof value === "boolean") {
      this.#token(scopeOf(id, CATEGORY), name, "=", String(value));
    } else if (value instanceof Text) this.#words(value.content, scopeOf(id, WORD), `${name}:`);
    else if (isList(value)) this.#listField(id, name, value, depth);
    else if (isRecord(value)) {
      this.#record(value, scopeOf(id, NESTED), name, undefined, depth + 1);
    } else if (value !== null && value !== undefined) {
      fail(
        "INVALID_EXAMPLE",
        `field ${show(name)} is ${show(value)}: give a string, number, boolean, text(), array or plain object`,
      );
    }
  }

  /** Strings are categories of the field; numbers are a vector, named by position. */
  #listField(id: number, name: string, list: ArrayLike<unknown>, depth: number): void {
    for (let i = 0; i < list.length; i++) {
      const item = list[i];
      if (typeof item === "string") this.#field(id, name, item, depth);
      else if (typeof item === "number") {
        this.#field(hashText(scopeOf(id, NESTED), String(i)), `${name}.${i}`, item, depth);
      } else {
        fail("INVALID_EXAMPLE", `field ${show(name)} holds ${show(item)}: give strings or numbers`);
      }
    }
  }

  #token(scope: number, field: string, joiner: string, token: string): void {
    const id = hashText(scope, token);
    if (!this.#listener) this.#builder.add(id, 1);
    else if (this.#listener.wants(id >>> 0)) this.#listener.hear(id >>> 0, field + joiner + token);
  }

  #words(content: string, scope: number, prefix: string): void {
    const listener = this.#listener;
    if (!listener) {
      eachWord(content, scope, this.#addWord);
      return;
    }
    eachWord(content, scope, (id, start, end) => {
      if (listener.wants(id >>> 0)) listener.hear(id >>> 0, prefix + spell(content, start, end));
    });
  }
}

let shared: Encoder | undefined;

/** One encoder serves all models, so that none holds scratch outside its buffer. */
export function sharedEncoder(): Encoder {
  shared ??= new Encoder();
  return shared;
}
