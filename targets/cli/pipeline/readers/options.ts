import { FIELD_KINDS } from "../../../../src/features/fields.js";
import type { ColumnChoices } from "../../../../src/formats/columns.js";
import type { Format } from "../../../../src/formats/names.js";
import type { DecimalMark } from "../../../../src/formats/numbers.js";
import type { Engine } from "../../../../src/memory/blueprint.js";
import type { OrderOptions } from "../rows/shuffle.js";
import type { LineOptions } from "../text/input-file.js";

/** The options that name columns. */
export const COLUMN_ROLES = ["label", "weight", "by", ...FIELD_KINDS] as const;

export const COLUMN_OPTIONS = [...COLUMN_ROLES, "delimiter", "header", "decimal"] as const;

/** What a user may say of a file. Whatever is left out is detected. */
export interface InputOptions extends LineOptions, OrderOptions, ColumnChoices {
  format?: Format;
  delimiter?: string;
  header?: boolean;
  decimal?: DecimalMark;
  classes?: string[];
  classesMax?: number;
  engine?: Engine;
}
