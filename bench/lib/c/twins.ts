// The library's calls, which also record the calls of C that must give the same results.

import { Encoder } from "../../../src/features/encode.js";
import { hashText, ROOT } from "../../../src/features/ids.js";
import type { Input } from "../../../src/features/input.js";
import { Sparse, sparse } from "../../../src/features/sparse.js";
import { Classifier } from "../../../src/models/classifier.js";
import type { Label } from "../../../src/models/labels.js";
import type { Regressor } from "../../../src/models/regressor.js";
import * as library from "../../../targets/entries/index.js";
import { type Block, type Call, cString } from "./recording.js";

export interface TwinOptions {
  budget?: number;
  method?: "packed" | "net";
  seed?: number;
  classes?: Label[];
  classesMax?: number;
  labelBytes?: number;
  rate?: number;
  halfLife?: number;
  loss?: "huber";
  base?: Twin;
  rebase?: boolean;
  /** To load in place, as a base. */
  isView?: boolean;
}

const BY_MACRO = -1;
const VIEW_SLOT = 2;
const FEATURE_BYTES = 16;
const encoder = new Encoder();

/** The calls that sort raw ids and values, and the result. */
function sorted(
  ids: ArrayLike<number>,
  values: ArrayLike<number>,
  calls: Call[],
): [Uint32Array, Float32Array] {
  const blocks = [Uint32Array.from(ids), Float32Array.from(values)] as const;
  const example = encoder.encodeRun(...blocks, 0, ids.length, { ids: blocks[0], end: 0 });
  const [keptIds, keptValues] = [
    example.ids.slice(0, example.end),
    example.values.slice(0, example.end),
  ];
  const result = Uint32Array.of(...keptIds, ...new Uint32Array(keptValues.buffer));
  calls.push({
    name: "sort",
    numbers: [ids.length],
    blocks: [...blocks],
    status: example.end,
    result,
  });
  return [keptIds, keptValues];
}

/** A model of the library, and the same one in a slot of the player. */
export class Twin {
  #quantities = "none";

  constructor(
    readonly model: Classifier | Regressor,
    readonly slot: number,
    private readonly calls: Call[],
  ) {}

  get #classes(): readonly Label[] {
    return this.model instanceof Classifier ? this.model.classes : [];
  }

  #record(call: Call): void {
    this.calls.push({ slot: this.slot, status: 0, ...call });
  }

  #useQuantities(ids?: Uint32Array): void {
    if (`${ids ?? "none"}` === this.#quantities) return;
    this.#quantities = `${ids ?? "none"}`;
    this.#record({ name: "quantities", numbers: [ids?.length ?? 0], blocks: [ids] });
  }

  /** An input as the ids and values that a C program would pass. */
  #blocksOf(input: Input): [Block, Float32Array] {
    if (input instanceof Sparse) {
      this.#useQuantities();
      return sorted(input.ids, input.values, this.calls);
    }
    const list = Array.isArray(input) || input instanceof Float32Array ? [...input] : undefined;
    if (list?.every((item) => typeof item === "number"))
      return [undefined, Float32Array.from(list)];
    for (const token of list?.filter((item) => typeof item === "string") ?? []) {
      this.#record({ name: "token", blocks: [cString(token)], status: hashText(ROOT, token) });
    }
    const { ids, values, end, quantities } = encoder.encode(input, undefined, true);
    this.#useQuantities(quantities?.ids.slice(0, quantities.end));
    return [ids.slice(0, end), values.slice(0, end)];
  }

  #recordOn(input: Input, call: Call): void {
    const blocks = this.#blocksOf(input);
    this.#record({ ...call, blocks, numbers: [blocks[1].length, ...(call.numbers ?? [])] });
  }

  /** C names a class by a string or by its index, so any other label becomes a string. */
  #labelOf(label: Label): Label {
    if (this.#classes.includes(`${label}`)) return `${label}`;
    const isKept = this.#classes.includes(label) || label === this.#classes.length;
    return isKept || !this.model.store.parts.labels ? label : String(label);
  }

  learn(input: Input, given: Label, weight = 1): void {
    const { model } = this;
    const known = this.#classes.length;
    const label = model instanceof Classifier ? this.#labelOf(given) : given;
    model.learn(input, label as number, weight);
    const index = model.store.parts.labels ? this.#classes.indexOf(label) : +(+label > 0);
    if (index >= known && model instanceof Classifier) {
      this.#record({
        name: "class",
        blocks: [label === index ? undefined : cString(`${label}`)],
        status: index,
      });
    }
    this.#recordOn(input, {
      name: "learn",
      numbers: [model instanceof Classifier ? index : +label, weight],
    });
  }

  predict(input: Input): Label {
    const answer = this.model.predict(input);
    const number = this.model instanceof Classifier ? this.#classes.indexOf(answer) : +answer;
    this.#recordOn(input, { name: "predict", result: Float64Array.of(number) });
    return answer;
  }

  probability(input: Input, label: Label = true): number {
    const all = (this.model as Classifier).probabilities(input);
    this.#recordOn(input, {
      name: "probabilities",
      status: all.size,
      result: Float64Array.from(all.values()),
    });
    return all.get(this.#labelOf(label)) as number;
  }

  top(count: number, label?: Label): ReturnType<Classifier["top"]> {
    const features = (this.model as Classifier).top(count, label);
    const result = Buffer.alloc(FEATURE_BYTES * count);
    const asked = label === undefined ? -1 : this.#classes.indexOf(label);
    const usual = asked >= 0 ? asked : +(this.model instanceof Classifier);
    features.forEach((feature, i) => {
      result.writeUInt32LE(feature.id, FEATURE_BYTES * i);
      result.writeInt32LE(
        feature.label === undefined ? usual : this.#classes.indexOf(feature.label),
        FEATURE_BYTES * i + 4,
      );
      result.writeDoubleLE(feature.weight, FEATURE_BYTES * i + 8);
    });
    this.#record({ name: "top", numbers: [count, asked], status: features.length, result });
    return features;
  }

  save(): Uint8Array {
    const result = this.model.save();
    this.#record({ name: "save", status: result.length, result });
    return result;
  }
}

/** Stands in for the library. Arenas are as large as the header's macros say for so many features. */
export class Twins {
  readonly calls: Call[] = [];
  readonly sparse = sparse;

  constructor(private readonly features: number) {}

  /** A model without a base, one with, and a view each have their slot. */
  #open(model: Classifier | Regressor, options: TwinOptions, call: Call): Twin {
    const slot = options.isView ? VIEW_SLOT : options.base ? 1 : 0;
    const { bytes, outputs, budgetBytes } = model.store;
    const size = call.name === "create" ? budgetBytes : bytes.length;
    const classes = model instanceof Classifier ? Math.max(2, outputs) : 1;
    const misalignment = this.calls.length % 8;
    const arena = [BY_MACRO, size, this.features, classes, misalignment, options.base?.slot ?? -1];
    this.calls.push({ ...call, slot, status: 0, numbers: [...arena, ...(call.numbers ?? [])] });
    return new Twin(model, slot, this.calls);
  }

  #create(make: (options: object) => Classifier | Regressor, options: TwinOptions): Twin {
    const model = make({ ...options, base: options.base?.model });
    const {
      budget,
      method,
      seed,
      classes = [],
      classesMax,
      labelBytes,
      rate,
      halfLife,
      loss,
    } = options;
    const isRegressor = !(model instanceof Classifier) && !options.base;
    const whole = [
      budget,
      method === "net",
      isRegressor,
      classes.length,
      classesMax,
      labelBytes,
      seed,
      !!loss,
    ];
    const isNumbered = classes.every((label, index) => label === index);
    const names = isNumbered
      ? undefined
      : Buffer.concat(classes.map((label) => cString(`${label}`)));
    const blocks = [Uint32Array.from(whole, (value) => Number(value ?? 0)), names];
    return this.#open(model, options, {
      name: "create",
      numbers: [rate ?? 0, halfLife ?? 0],
      blocks,
    });
  }

  classifier(options: TwinOptions = {}): Twin {
    return this.#create(library.classifier, options);
  }

  regressor(options: TwinOptions = {}): Twin {
    return this.#create(library.regressor, options);
  }

  load(bytes: Uint8Array, options: TwinOptions = {}): Twin {
    const { base, rebase, isView } = options;
    const model = library.load(bytes, { base: base?.model, rebase }) as Classifier | Regressor;
    return this.#open(model, options, {
      name: isView ? "view" : "load",
      numbers: [+!!rebase],
      blocks: [bytes],
    });
  }
}
