import { fail, show } from "../../errors.js";
import { Encoder } from "../../features/encode.js";
import type { FieldKind } from "../../features/fields.js";
import type { Input } from "../../features/input.js";
import { QuantitySet } from "../../features/quantity-set.js";
import { Sparse } from "../../features/sparse.js";
import type { Batch } from "../../models/batch.js";
import type { Label } from "../../models/labels.js";

/** What `learn` would be given. */
export interface LabelledExample {
  input: Input;
  label: Label;
  weight?: number;
}

type Piece = LabelledExample | Batch<Label>;
type Stream = Iterable<Piece> | AsyncIterable<Piece>;

/** Examples or batches. An array, or a function that starts them anew, allows several passes. */
export type SweepData = Stream | (() => Stream);

/** Enough for a kernel to pay, and for a clock to see. */
const BATCH_NUMBERS = 65536;

export function isRereadable(data: SweepData): boolean {
  return typeof data === "function" || Array.isArray(data);
}

/** Examples, encoded once for all models. Either all are `sparse()` or none is. */
class Gathered {
  isSparse = false;
  private readonly quantities = new QuantitySet();
  private readonly ids: number[] = [];
  private readonly encoder = new Encoder();
  private readonly values: number[] = [];
  private readonly offsets = [0];
  private readonly labels: Label[] = [];
  private readonly weights: number[] = [];
  private readonly names = new Map<number, string>();

  get size(): number {
    return this.ids.length + this.labels.length;
  }

  add(
    { input, label, weight = 1 }: LabelledExample,
    kinds: Map<string, FieldKind>,
    named: boolean,
  ) {
    const example = this.encoder.encode(input, kinds, true);
    const { ids, values, start, end } = example;
    this.isSparse = input instanceof Sparse;
    this.quantities.add(example);
    for (let i = start; i < end; i++) {
      this.ids.push(ids[i]);
      this.values.push(values[i]);
    }
    this.offsets.push(this.ids.length);
    this.labels.push(label);
    this.weights.push(weight);
    if (!named) return;
    this.encoder.origins.tellNames({
      wants: (id) => !this.names.has(id),
      hear: (id, name) => this.names.set(id, name),
    });
  }

  batch(): Batch<Label> {
    return {
      ids: Uint32Array.from(this.ids),
      values: Float32Array.from(this.values),
      offsets: Uint32Array.from(this.offsets),
      quantities: this.isSparse ? undefined : this.quantities.take(),
      labels: this.labels,
      weights: this.weights,
      nameOf: (id) => this.names.get(id),
    };
  }
}

function refuse(what: string, given: unknown): never {
  return fail(
    "INVALID_EXAMPLE",
    `${what} is ${show(given)}: give a list or stream of { input, label }, or of batches`,
  );
}

export async function* batchesOf(
  data: SweepData,
  fields: Record<string, FieldKind> | undefined,
  named: boolean,
): AsyncGenerator<Batch<Label>> {
  const stream = typeof data === "function" ? data() : data;
  if (Object(stream) !== stream || !(Symbol.iterator in stream || Symbol.asyncIterator in stream)) {
    refuse("the data", stream);
  }
  const kinds = new Map(Object.entries(fields ?? {}));
  let gathered = new Gathered();
  for await (const piece of stream) {
    const isPiece = Object(piece) === piece && ("input" in piece || "labels" in piece);
    if (!isPiece) refuse("an item", piece);
    const joins = "input" in piece && piece.input instanceof Sparse === gathered.isSparse;
    if (gathered.size > (joins ? BATCH_NUMBERS : 0)) {
      yield gathered.batch();
      gathered = new Gathered();
    }
    if ("input" in piece) gathered.add(piece, kinds, named);
    else yield piece;
  }
  if (gathered.size > 0) yield gathered.batch();
}

/** The first of some batches, and all of them. */
export async function peek<Item>(
  batches: AsyncGenerator<Item>,
): Promise<[Item | undefined, AsyncGenerator<Item>]> {
  const { done, value } = await batches.next();
  async function* all(): AsyncGenerator<Item> {
    try {
      if (!done) yield value;
      yield* batches;
    } finally {
      await batches.return(undefined);
    }
  }
  return [done ? undefined : value, all()];
}
