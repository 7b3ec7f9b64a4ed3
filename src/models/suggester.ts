import { fail, show } from "../errors.js";
import type { Kinds } from "../features/encode.js";
import {
  areFieldsConsistent,
  decodeFields,
  encodeFields,
  type FieldKind,
  type FieldOptions,
} from "../features/fields.js";
import type { Input } from "../features/input.js";
import { areTablesConsistent } from "../learners/suggester/consistency.js";
import { cluesOf, readContext } from "../learners/suggester/context.js";
import { nameBytesMax, nameReader } from "../learners/suggester/items.js";
import {
  initialise,
  openTables,
  suggesterDeclaration,
  type Tables,
} from "../learners/suggester/layout.js";
import { scoreItems, softmax } from "../learners/suggester/scores.js";
import { forgetItem, learnExample } from "../learners/suggester/update.js";
import {
  type CommonOptions,
  draft,
  requireKnownOptions,
  requireOptionsObject,
} from "../memory/blueprint.js";
import { type Blueprint, OTHER } from "../memory/layout.js";
import { type MemoryReport, memoryReport } from "../memory/report.js";
import { requireConsistent } from "../memory/snapshot.js";
import { allocate, type Store } from "../memory/store.js";
import { bestFirst } from "../structures/best-first.js";
import { salt } from "../structures/hash.js";
import { log } from "../structures/math.js";
import { Random } from "../structures/random.js";
import { encodeText } from "../structures/utf8.js";
import { Model, requireTopCount, type Standalone } from "./model.js";
import { Workspace } from "./workspace.js";

export interface SuggesterOptions extends CommonOptions, Pick<FieldOptions, "fields"> {}

export interface Suggestion<Item extends string = string> {
  item: Item;
  /** The chance that it comes next. What all of them leave is the chance of an item not held. */
  probability: number;
}

/** What is known of the next item. Probabilities are then given that it is so. */
export interface SuggestOptions {
  /** It is one of these. */
  among?: readonly string[] | ReadonlySet<string>;
  /** It starts with this. */
  prefix?: string;
}

interface Limit {
  /** Those of `among` that have the prefix. */
  names: Set<string> | undefined;
  prefix: string;
}

/** @internal */
export function readItem(item: unknown): string {
  if (typeof item === "string") return item;
  return fail("INVALID_LABEL", `the item is ${show(item)}: give a string`);
}

/** Nothing if every item is allowed. */
function readLimit(options: SuggestOptions): Limit | undefined {
  requireKnownOptions("suggest()", options, ["among", "prefix"]);
  const { among, prefix = "" } = options;
  if (typeof prefix !== "string")
    fail("INVALID_OPTION", `prefix is ${show(prefix)}: give a string`);
  if (among === undefined) return prefix === "" ? undefined : { names: undefined, prefix };
  if (!Array.isArray(among) && Object.prototype.toString.call(among) !== "[object Set]") {
    fail("INVALID_OPTION", `among is ${show(among)}: give an array or a set of strings`);
  }
  const names = new Set<string>();
  for (const name of among) {
    if (typeof name !== "string") fail("INVALID_OPTION", `among holds ${show(name)}: give strings`);
    if (name.startsWith(prefix)) names.add(name);
  }
  return { names, prefix };
}

/** Rules out the scores of the items that a limit excludes. Returns how many are left. */
function applyLimit(
  { names, prefix }: Limit,
  nameOf: (item: number) => string,
  scores: Float64Array,
  held: number,
): number {
  let allowed = 0;
  for (let item = 0; item < held; item++) {
    if (names ? names.has(nameOf(item)) : nameOf(item).startsWith(prefix)) allowed++;
    else scores[item] = Number.NEGATIVE_INFINITY;
  }
  // An item that is not held is taken to pass the limit about as often as one that is.
  const strangers = names ? names.size - allowed : allowed;
  scores[held] += strangers > 0 ? log(Math.min(1, strangers / held)) : Number.NEGATIVE_INFINITY;
  return allowed;
}

/** Guesses the next item, from a list that keeps growing. Made by `suggester()` or `load()`. */
export class Suggester<Item extends string = string> extends Model {
  readonly #tables: Tables;
  readonly #kinds: Kinds;

  /** @internal */
  constructor(store: Store, tables: Tables) {
    super(store);
    const fields = store.parts.fields as Uint8Array | undefined;
    this.#tables = tables;
    this.#kinds = fields && decodeFields(fields).kinds;
  }

  /** The items that it holds now, in the order of their arrival. */
  get items(): Item[] {
    const nameOf = nameReader(this.#tables);
    return Array.from({ length: this.#tables.items.count }, (_, item) => nameOf(item) as Item);
  }

  /** The kinds that its `fields` option gave. */
  get fields(): Record<string, FieldKind> {
    return Object.fromEntries(this.#kinds ?? []);
  }

  /** Learns that an item came next in a context. It is never full: the least useful makes way. */
  learn(context: Input, item: Item): void {
    const name = this.#encodeName(readItem(item));
    const workspace = Workspace.take();
    const given = readContext(workspace.encoder, context, this.#kinds);
    const { examples } = this;
    learnExample(this.#tables, {
      context: given,
      name,
      examples,
      random: new Random(salt(this.seed, examples)),
      scratch: workspace.spare(this.#tables.items.count + 1),
    });
    this.store.examples[0]++;
    workspace.release();
  }

  /** The `count` likeliest items, or all that it holds, likeliest first. */
  suggest(
    context: Input,
    count = Number.POSITIVE_INFINITY,
    options: SuggestOptions = {},
  ): Suggestion<Item>[] {
    requireTopCount(count, "items", "suggest");
    const limit = readLimit(options);
    const tables = this.#tables;
    const workspace = Workspace.take();
    const clues = cluesOf(tables, readContext(workspace.encoder, context, this.#kinds));
    const held = tables.items.count;
    const scores = workspace.spare(held + 1);
    const nameOf = nameReader(tables);
    scoreItems(tables, clues, this.examples, scores);
    const allowed = limit ? applyLimit(limit, nameOf, scores, held) : held;
    const order = bestFirst(scores, held, Math.min(count, allowed));
    softmax(scores, held + 1);
    workspace.release();
    return Array.from(order, (item) => ({ item: nameOf(item) as Item, probability: scores[item] }));
  }

  /** Erases an item's name and counts from the model's bytes. Returns whether it was held. */
  forget(item: Item): boolean {
    return forgetItem(this.#tables, readItem(item));
  }

  #encodeName(item: string): number[] {
    const most = nameBytesMax(this.#tables);
    const name = encodeText(item.slice(0, most + 1));
    if (name.length <= most) return name;
    return fail(
      "LIMIT_EXCEEDED",
      `the item ${show(item)} is longer than the ${most} bytes that this suggester has for a name: shorten it, or give a larger budget`,
    );
  }
}

function recipeOf(options: SuggesterOptions): { blueprint: Blueprint; fields: number[] } {
  requireOptionsObject(options);
  const fields = encodeFields({ fields: options.fields });
  const settings = { fieldBytes: fields.length };
  return { blueprint: draft(suggesterMethod, OTHER, options, settings, ["fields"]), fields };
}

export const suggesterMethod = {
  ...suggesterDeclaration,
  kind: "standalone",
  summary: "Guesses the next item from a list that keeps growing, with the names inside the budget",
  plan: (options: object): MemoryReport => memoryReport(recipeOf(options).blueprint),
  wrap(store: Store): Suggester {
    const fields = store.parts.fields as Uint8Array | undefined;
    const tables = openTables(store);
    requireConsistent(!fields || areFieldsConsistent(fields), "fields");
    requireConsistent(areTablesConsistent(tables), "suggester state");
    return new Suggester(store, tables);
  },
} as const satisfies Standalone<Suggester>;

/** A model that guesses the next item, such as a command, from a list that keeps growing. */
export function suggester<Item extends string = string>(
  options: SuggesterOptions = {},
): Suggester<Item> {
  const { blueprint, fields } = recipeOf(options);
  const store = allocate(blueprint);
  store.parts.fields?.set(fields);
  initialise(store);
  return new Suggester(store, openTables(store));
}
