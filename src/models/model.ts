import { fail, show } from "../errors.js";
import { describeOptions, type Engine } from "../memory/blueprint.js";
import type { Declaration } from "../memory/layout.js";
import { type MemoryReport, memoryReport } from "../memory/report.js";
import { saveStore } from "../memory/snapshot.js";
import type { Store } from "../memory/store.js";

/** `Uint8Array<ArrayBuffer>`, which a `Response` takes, in a form that TypeScript before 5.7 reads too. */
type Snapshot = ReturnType<Uint8Array["slice"]>;

/** What every model has, whatever it learns. */
export class Model {
  /** @internal */
  readonly store: Store;

  /** @internal */
  constructor(store: Store) {
    this.store = store;
  }

  get method(): string {
    return this.store.method.name;
  }

  get seed(): number {
    return this.store.seed;
  }

  /** The method's own options, given or not. */
  get options(): Record<string, number | string | boolean> {
    return describeOptions(this.store);
  }

  /** How many examples it has learned. */
  get examples(): number {
    return this.store.examples[0];
  }

  /** "wasm" when a kernel serves this model. */
  get engine(): Engine {
    return "js";
  }

  memory(): MemoryReport {
    return memoryReport(this.store);
  }

  /** A checksummed copy of the model's buffer. */
  save(): Snapshot {
    return saveStore(this.store) as Snapshot;
  }
}

/** A method whose models have calls of their own, and a function of their own to make them. */
export interface Standalone<Made extends Model = Model> extends Declaration {
  kind: "standalone";
  /** One line, for `kilolearn methods`. */
  summary: string;
  /** Those of `MODEL_OPTIONS` that its models may have, beside `fieldBytes`. */
  modelOptions?: readonly string[];
  /** For a method whose report needs more than its options, or says more, such as its shape. */
  plan?(options: object): MemoryReport;
  /** Wraps a loaded store, and refuses it with `requireConsistent` if it is not safe to run on. */
  wrap(store: Store, engine: Engine, base?: Model): Made;
}

export function requireTopCount(count: number, counted: string, call = "top"): void {
  if (!(Number.isInteger(count) || count === Number.POSITIVE_INFINITY) || count < 0) {
    fail("INVALID_OPTION", `${call}() was given ${show(count)}: give a whole number of ${counted}`);
  }
}

/** `examples` is how many the base had learned when a personal part was built on it. */
export function requireUnchangedBase(base: Model | undefined, examples: number | undefined): void {
  if (base?.examples === examples) return;
  fail(
    "BASE_MISMATCH",
    "the base has learned since this model was built on it: keep a base read-only",
  );
}
