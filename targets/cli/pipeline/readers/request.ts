import type { Doubt, KnownFeature } from "../../../../src/formats/doubts.js";
import type { FileRow, RowReader } from "../../../../src/formats/rows.js";
import type { SavedColumns } from "../../../../src/formats/saved-columns.js";
import type { Label } from "../../../../src/models/labels.js";
import type { KernelPlan } from "../blocks/stretches.js";
import type { Access, InputFile } from "../text/input-file.js";
import type { InputOptions } from "./options.js";

/** What an existing model says of its input. */
export interface SavedInput extends SavedColumns {
  classes?: readonly Label[];
  knownFeatures?(): KnownFeature[];
}

export interface ReaderRequest {
  file: InputFile;
  options: InputOptions;
  access: Access;
  saved: SavedInput | undefined;
  needsLabels: boolean;
  regression: boolean;
  /** Says what a user might not expect, and keeps it for the verdict. */
  raise(doubt: Doubt): void;
}

export interface OpenReader {
  reader: RowReader;
  rows(access: Access): AsyncGenerator<FileRow[]>;
  /** Reads the same examples as `reader`, from whole blocks and on two threads. */
  kernel?: KernelPlan;
  /** What a new model should save, if the format has columns. */
  columns?: SavedColumns;
  /** What a new model should save as its `source`, if the format has none. */
  source?: unknown;
  /** Takes the column of `--by` for its label. */
  personReader?: RowReader;
}
