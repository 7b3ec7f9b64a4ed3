import type { Blueprint } from "./layout.js";
import { fitLayout } from "./store.js";

export interface MemoryReport {
  /** `null` for the method that has no budget. */
  budgetBytes: number | null;
  totalBytes: number;
  /** Adds up to `totalBytes`: each part includes the padding after it. */
  parts: Record<string, number>;
  /** For a dense method: its sizes, with those left at 0 made as large as the budget allows. */
  shape?: Record<string, number>;
}

export function memoryReport(blueprint: Blueprint): MemoryReport {
  const layout = fitLayout(blueprint);
  const parts: Record<string, number> = {};
  layout.parts.forEach((placed, i) => {
    const bytes = (layout.parts[i + 1]?.offset ?? layout.totalBytes) - placed.offset;
    if (bytes > 0) parts[placed.name] = bytes;
  });
  const budgetBytes = blueprint.method.unbounded ? null : blueprint.budgetBytes;
  return { budgetBytes, totalBytes: layout.totalBytes, parts };
}
