import { countText } from "../../../src/analysis/figures.js";
import { classOf } from "../../../src/formats/classes.js";
import { REGRESSION } from "../../../src/memory/layout.js";
import type { Classifier } from "../../../src/models/classifier.js";
import type { Model } from "../../../src/models/model.js";
import { SparseModel } from "../../../src/models/sparse-model.js";
import { Suggester } from "../../../src/models/suggester.js";
import { methods, plan } from "../../entries/index.js";
import { aligned, print, printJson } from "../system/terminal.js";
import { modelOptionsOf, type TrainFlags, type ViewFlags } from "./common/flags.js";
import { readModel } from "./common/model-files.js";
import { memoryText, settingsText, topOf, topText } from "./common/reports.js";

function itemsText(items: string[], shown: number): string {
  const first = items.slice(0, shown).join(", ");
  return `${countText(items.length)}${first && `: ${first}`}${first && items.length > shown ? ", ..." : ""}`;
}

export function describeModel(model: Model, flags: ViewFlags): Promise<void> {
  const { method, seed, examples, options } = model;
  const { classes, fields = {}, source } = model as Partial<Classifier>;
  const top = topOf(model, flags.top);
  const items = model instanceof Suggester ? model.suggest({}).map(({ item }) => item) : undefined;
  const memory = model.memory();
  const regression = model instanceof SparseModel && !classes;
  if (flags.json) {
    const identity = { method, seed, examples, options, regression, classes, fields, source };
    return printJson({ ...identity, ...memory, top, items });
  }
  const label = (source as { label?: unknown } | undefined)?.label;
  const kinds = Object.entries(fields).filter(([name]) => name !== label);
  const facts = [
    ["Method", method],
    ["Options", settingsText(options)],
    ["Seed", String(seed)],
    ["Examples", countText(examples)],
    ["Predicts", regression ? "a number" : (classes?.join(", ") ?? "")],
    ["Items", items ? itemsText(items, flags.top) : ""],
    ["Label", typeof label === "string" ? label : ""],
    ["Columns", kinds.map(([name, kind]) => `${name} (${kind})`).join(", ")],
  ];
  const shown = aligned(facts.filter(([, value]) => value !== ""));
  return print(`${shown}\n\n${memoryText(memory)}${topText(top)}`);
}

export function inspect(path: string, flags: ViewFlags): Promise<void> {
  return describeModel(readModel(path, flags), flags);
}

export function showPlan(flags: TrainFlags): Promise<void> {
  const { classesMax, names } = flags;
  const classes = flags.classes?.map(classOf);
  const base = flags.base === undefined ? undefined : (readModel(flags.base) as Classifier);
  const regression = flags.regression ?? base?.store.task === REGRESSION;
  const memory = plan({ regression, classes, classesMax, names, base, ...modelOptionsOf(flags) });
  const method = flags.method ?? methods()[0].method;
  if (flags.json) return printJson({ method, ...memory });
  return print(`Method: ${method}\n${memoryText(memory)}`);
}

export function listMethods(flags: { json?: boolean }): Promise<void> {
  if (flags.json) return printJson(methods());
  const rows = methods().flatMap(({ method, summary, tasks, options }) => [
    [method, summary],
    ...(tasks.length > 0 ? [["", `for ${tasks.join(", ")}`]] : []),
    ...(Object.keys(options).length > 0 ? [["", `--set ${settingsText(options)}`]] : []),
  ]);
  return print(aligned(rows));
}
