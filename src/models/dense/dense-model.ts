import { fail, show } from "../../errors.js";
import { isRecord } from "../../features/input.js";
import type { Shape, Shaped } from "../../learners/shaped.js";
import { type CommonOptions, draft, type Engine, readEngine } from "../../memory/blueprint.js";
import { arrange, type Blueprint, type LayoutRequest, OTHER } from "../../memory/layout.js";
import { type MemoryReport, memoryReport } from "../../memory/report.js";
import { requireConsistent } from "../../memory/snapshot.js";
import { allocate, type Store } from "../../memory/store.js";
import { decodeJson, encodeText } from "../../structures/utf8.js";
import { Model, type Standalone } from "../model.js";

export interface DenseOptions extends CommonOptions {
  /** Any JSON that a file reader needs to read more of the same. It counts in the budget. */
  source?: unknown;
}

/** What a dense model keeps in its `fields` part. */
interface Fields {
  columns?: string[];
  source?: unknown;
}

function areNames(list: unknown): list is string[] {
  if (!Array.isArray(list) || list.length === 0 || new Set(list).size < list.length) return false;
  return [...list].every((name) => typeof name === "string");
}

function shapeOf(blueprint: Blueprint): Shape {
  let shape: Shape = {};
  const layout = (request: LayoutRequest) => {
    shape = (blueprint.method as Shaped).shape(request);
    return [];
  };
  arrange({ ...blueprint, method: { ...blueprint.method, layout } });
  return shape;
}

function reportOf(blueprint: Blueprint): Required<MemoryReport> {
  return { ...memoryReport(blueprint), shape: shapeOf(blueprint) };
}

function draftDense(method: Shaped, options: unknown): { blueprint: Blueprint; fields: number[] } {
  if (!isRecord(options)) {
    fail("INVALID_OPTION", `the options are ${show(options)}: give an object`);
  }
  const hasChannels = method.options.some(({ name }) => name === "dimension");
  const { columns, source } = options;
  const given = { ...options };
  if (hasChannels && columns !== undefined) {
    if (!areNames(columns) || (given.dimension || columns.length) !== columns.length) {
      fail("INVALID_OPTION", "columns must give each channel a name of its own");
    }
    given.dimension = columns.length;
  }
  const json = JSON.stringify({ columns, source });
  const fields = json === "{}" ? [] : encodeText(json);
  const alsoKnown = hasChannels ? ["columns", "source"] : ["source"];
  const blueprint = draft(method, OTHER, given, { fieldBytes: fields.length }, alsoKnown);
  return { blueprint, fields };
}

/** What the five dense methods share. */
export abstract class DenseModel extends Model {
  /** @internal */
  protected readonly fields: Fields;

  /** @internal */
  constructor(store: Store) {
    super(store);
    const fields = store.parts.fields ? decodeJson(store.parts.fields as Uint8Array) : {};
    const usable = isRecord(fields) && (fields.columns === undefined || areNames(fields.columns));
    requireConsistent(usable, "fields");
    this.fields = fields as Fields;
    this.clearWorkspace();
  }

  /** The sizes that it has room for. */
  get shape(): Shape {
    return shapeOf(this.store);
  }

  /** The `source` option that the model was made with. */
  get source(): unknown {
    return this.fields.source;
  }

  override memory(): Required<MemoryReport> {
    return reportOf(this.store);
  }

  /** @internal Between calls scratch is all zeros, so that reading a model changes no byte of it. */
  protected clearWorkspace(): void {
    this.store.parts.workspace.fill(0);
    this.store.parts.row?.fill(0);
  }
}

export function denseMethod<Declared extends Shaped, Made extends DenseModel>(
  declaration: Declared,
  wrap: (store: Store, engine: Engine) => Made,
): Declared & Required<Pick<Standalone<Made>, "kind" | "wrap" | "plan">> {
  return {
    ...declaration,
    kind: "standalone",
    wrap,
    plan: (options) => reportOf(draftDense(declaration, options).blueprint),
  };
}

export function createDense<Made extends DenseModel>(
  method: Shaped & Standalone<Made>,
  options: DenseOptions,
): Made {
  const { blueprint, fields } = draftDense(method, options);
  const store = allocate(blueprint);
  store.parts.fields?.set(fields);
  // Class labels are a JSON list.
  store.parts.labels?.set(encodeText("[]"));
  return method.wrap(store, readEngine(options.engine));
}
