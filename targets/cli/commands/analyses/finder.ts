import type { Item } from "../../../../src/analysis/ratios/named-items.js";
import { fail } from "../../../../src/errors.js";
import type { Model } from "../../../../src/models/model.js";
import { aligned, print, printJson } from "../../system/terminal.js";
import { modelOptionsOf, type TrainFlags } from "../common/flags.js";
import { readModel } from "../common/model-files.js";
import { bytesText } from "../common/reports.js";
import { requireSameOptions } from "../common/resume.js";
import { requireWritable, saveAtomically } from "../common/saving.js";

// How each of the three analyses starts and ends.

export type FinderFlags = Omit<TrainFlags, "test" | "base" | "rebase" | "names">;

/** The saved analysis that `--resume` names, or a new one. */
export function openFinder<Finder extends Model>(
  method: string,
  create: (options: object) => Finder,
  flags: FinderFlags,
  budget: string,
  inputs: (string | undefined)[],
): Finder {
  if (flags.save !== undefined) requireWritable(flags.save, inputs);
  if (flags.resume === undefined) return create({ budget, ...modelOptionsOf(flags) });
  const saved = readModel(flags.resume);
  if (saved.method !== method) {
    fail(
      "MODEL_MISMATCH",
      `${flags.resume} is a ${saved.method} model: give one saved by ${method}`,
    );
  }
  requireSameOptions(flags.resume, saved, flags);
  return saved as Finder;
}

export interface Findings<Found> {
  /** What was read, in words and as JSON fields. */
  summary: string;
  facts?: object;
  top: Found[];
  /** The last is for the items' names. */
  headings: string[];
  cellsOf(found: Found): string[];
}

export function reportFindings<Found extends Item>(
  finder: Model,
  flags: FinderFlags,
  { summary, facts, top, headings, cellsOf }: Findings<Found>,
): Promise<void> {
  if (flags.save !== undefined) saveAtomically(flags.save, finder.save());
  const { method, examples } = finder;
  const memory = finder.memory();
  const { budgetBytes, totalBytes } = memory;
  if (flags.json) return printJson({ method, examples, ...facts, budgetBytes, totalBytes, top });
  const rows = top.map((found) => [...cellsOf(found), found.name ?? `id ${found.id}`]);
  const heading = aligned([[summary], [`Bytes: ${bytesText(memory)}`]]);
  return print(rows.length > 0 ? `${heading}\n\n${aligned([headings, ...rows])}` : heading);
}
