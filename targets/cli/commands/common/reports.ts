import type { Evaluation } from "../../../../src/analysis/evaluation.js";
import { countText, percentText, rounded } from "../../../../src/analysis/figures.js";
import type { LabelledFeature } from "../../../../src/analysis/sweep/result.js";
import type { MemoryReport } from "../../../../src/memory/report.js";
import type { Model } from "../../../../src/models/model.js";
import { aligned } from "../../system/terminal.js";

function figure(value: unknown): string {
  const isFraction = typeof value === "number" && !Number.isInteger(value);
  return isFraction ? rounded(value, 4) : String(value);
}

/** As `--set` takes them. */
export function settingsText(settings: object): string {
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");
}

export function evaluationText({ errorRate, logLoss, auc, rmse, mae }: Evaluation): string {
  const error = errorRate === null ? null : percentText(errorRate);
  return Object.entries({ error, "log loss": logLoss, AUC: auc, RMSE: rmse, MAE: mae })
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${name} ${figure(value)}`)
    .join(", ");
}

export function bytesText({ budgetBytes, totalBytes }: MemoryReport): string {
  const budget = budgetBytes === null ? ", with no budget" : ` of ${countText(budgetBytes)}`;
  return `${countText(totalBytes)}${budget}`;
}

export function memoryText(memory: MemoryReport & { shape?: object }): string {
  const width = countText(memory.totalBytes).length;
  const parts = Object.entries(memory.parts).map(([name, bytes]) => [
    `  ${name}`,
    countText(bytes).padStart(width),
    `${((100 * bytes) / memory.totalBytes).toFixed(1)}%`.padStart(6),
  ]);
  const shape = memory.shape ? `Shape: ${settingsText(memory.shape)}\n` : "";
  return `${shape}Bytes: ${bytesText(memory)}\n${aligned(parts)}`;
}

/** Empty for a model that ranks nothing. */
export function topOf(model: Model & { top?(count: number): object[] }, count: number): object[] {
  return model.top?.(count) ?? [];
}

/** A feature whose name was not kept is shown as an id. Other kinds of top show all they hold. */
export function topText(top: object[]): string {
  const rows = top.map((entry) => {
    const { id, name, weight, ...rest } = entry as LabelledFeature;
    const signed = weight === undefined ? "" : `  ${weight > 0 ? "+" : ""}${figure(weight)}`;
    const others = Object.entries(rest).map(([key, value]) => `${key} ${figure(value)}`);
    return [signed, name ?? (id === undefined ? "" : `id ${id}`), ...others];
  });
  return rows.length > 0 ? `\n\nTop features\n${aligned(rows)}` : "";
}
