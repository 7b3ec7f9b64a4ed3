import type { Evaluation } from "../../../../src/analysis/evaluation.js";
import type { MemoryReport } from "../../../../src/memory/report.js";
import type { Feature } from "../../../../src/models/explanations.js";
import type { Label } from "../../../../src/models/labels.js";
import { columns } from "../../system/terminal.js";

export type TopFeature = Feature & { label?: Label };

export function count(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

function figure(value: unknown): string {
  const isFraction = typeof value === "number" && !Number.isInteger(value);
  return String(isFraction ? Number(value.toPrecision(4)) : value);
}

/** As `--set` takes them. */
export function settingsText(settings: object): string {
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");
}

export function evaluationText({ errorRate, logLoss, auc, rmse, mae }: Evaluation): string {
  const error = errorRate === null ? null : `${(100 * errorRate).toFixed(2)}%`;
  return Object.entries({ error, "log loss": logLoss, AUC: auc, RMSE: rmse, MAE: mae })
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${name} ${figure(value)}`)
    .join(", ");
}

export function bytesText({ budgetBytes, totalBytes }: MemoryReport): string {
  const budget = budgetBytes === null ? ", with no budget" : ` of ${count(budgetBytes)}`;
  return `${count(totalBytes)}${budget}`;
}

export function memoryText(memory: MemoryReport & { shape?: object }): string {
  const width = count(memory.totalBytes).length;
  const parts = Object.entries(memory.parts).map(([name, bytes]) => [
    `  ${name}`,
    count(bytes).padStart(width),
    `${((100 * bytes) / memory.totalBytes).toFixed(1)}%`.padStart(6),
  ]);
  const shape = memory.shape ? `Shape: ${settingsText(memory.shape)}\n` : "";
  return `${shape}Bytes: ${bytesText(memory)}\n${columns(parts)}`;
}

/** A feature whose name was not kept is shown as an id. Other kinds of top show all they hold. */
export function topText(top: object[]): string {
  const rows = top.map((entry) => {
    const { id, name, weight, ...rest } = entry as TopFeature;
    const signed = weight === undefined ? "" : `  ${weight > 0 ? "+" : ""}${figure(weight)}`;
    const others = Object.entries(rest).map(([key, value]) => `${key} ${figure(value)}`);
    return [signed, name ?? (id === undefined ? "" : `id ${id}`), ...others];
  });
  return rows.length > 0 ? `\n\nTop features\n${columns(rows)}` : "";
}
