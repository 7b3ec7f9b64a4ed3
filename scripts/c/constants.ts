// The numbers that targets/c shares with the library, as C.

import { CODES, SETTINGS, WORDS } from "../../runtime/specs/c.js";
import { MODEL_BYTES_MAX } from "../../runtime/specs/call.js";
import * as net from "../../runtime/specs/net.js";
import * as packed from "../../runtime/specs/packed.js";
import * as personalSpec from "../../runtime/specs/personal.js";
import { FEATURES_MAX } from "../../src/features/example.js";
import { CATEGORY, ROOT, UNIT_MULTIPLIER, UNIT_SHIFT, WORD } from "../../src/features/ids.js";
import { BANDS, CHANNELS } from "../../src/features/window.js";
import { AUTO, HUBER, LOGISTIC } from "../../src/learners/loss-option.js";
import { personal } from "../../src/learners/personal/index.js";
import { DEFAULT_BUDGET_BYTES, SEED } from "../../src/memory/blueprint.js";
import { CHECKSUM_MULTIPLIER, CHECKSUM_SHIFT } from "../../src/memory/checksum.js";
import {
  EXAMPLES_OFFSET,
  FORMAT_VERSION,
  HEADER_BYTES,
  type Header,
  MAGIC,
  offsetOf,
} from "../../src/memory/header.js";
import {
  BINARY,
  BUDGET_BYTES_MAX,
  BYTES_PER_UNSEEN_CLASS,
  CLASSES_MAX,
  eachOption,
  MODEL_OPTIONS,
  MULTICLASS,
  REGRESSION,
  TARGET_SCALE_DOUBLES,
} from "../../src/memory/layout.js";
import { EXAMPLES_MAX } from "../../src/memory/snapshot.js";
import { WEIGHT_MAX } from "../../src/models/batch.js";
import { TARGET_MAX } from "../../src/structures/target-scale.js";

type Numbers = Record<string, number>;

const HEADER_FIELDS: (keyof Header)[] = [
  "version",
  "method",
  "task",
  "checksum",
  "totalBytes",
  "budgetBytes",
  "seed",
  "optionMask",
  "questions",
];

function shouted(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, "_$&").toUpperCase();
}

function positionsIn(list: string, names: string[]): Numbers {
  return Object.fromEntries([...names, "length"].map((name, i) => [`${list}_${shouted(name)}`, i]));
}

export function bitsOf(value: number): string {
  const bits = new BigUint64Array(Float64Array.of(value).buffer)[0];
  return `0x${bits.toString(16).padStart(16, "0")}`;
}

function optionRows(): string[] {
  const rows: string[] = [];
  eachOption(personal, ({ name, initial, min, max, whole }, bit) => {
    const bounds = [initial, min, max].map((value) => `${bitsOf(value)}u`).join(", ");
    rows.push(`  {${bounds}, SETTINGS_${shouted(name)}, ${31 - Math.clz32(bit)}, ${+!!whole}},`);
  });
  return rows;
}

const WHOLE_NUMBERS: Numbers = {
  ...positionsIn("WORDS", WORDS),
  ...positionsIn("SETTINGS", SETTINGS),
  ...Object.fromEntries(
    Object.entries(CODES).map(([name, code]) => [`CODES_${shouted(name)}`, code]),
  ),
  ...Object.fromEntries(
    HEADER_FIELDS.map((field) => [`${shouted(field)}_OFFSET`, offsetOf(field)]),
  ),
  ...{ MAGIC, FORMAT_VERSION, EXAMPLES_OFFSET, HEADER_BYTES, CHECKSUM_MULTIPLIER, CHECKSUM_SHIFT },
  ...{ BINARY, MULTICLASS, REGRESSION, AUTO, LOGISTIC, HUBER, TARGET_SCALE_DOUBLES },
  ...{
    BUDGET_BYTES_MAX,
    MODEL_BYTES_MAX,
    DEFAULT_BUDGET_BYTES,
    CLASSES_MAX,
    BYTES_PER_UNSEEN_CLASS,
  },
  ...{ ROOT, CATEGORY, WORD, UNIT_MULTIPLIER, UNIT_SHIFT, FEATURES_MAX },
  DEFAULT_SEED: SEED.initial,
  CHANNELS_MAX: CHANNELS.max,
  BANDS_MAX: BANDS.max,
  PARTS_MAX: Math.max(...[packed, net, personalSpec].map((spec) => spec.PARTS.length)),
  MODEL_OPTION_COUNT: MODEL_OPTIONS.length,
  OPTION_COUNT: optionRows().length,
};

const DOUBLES: Numbers = { EXAMPLES_MAX, TARGET_MAX, WEIGHT_MIN: 1 / WEIGHT_MAX, WEIGHT_MAX };

export function constantsInC(): string {
  const define = (name: string, value: string): string => `#define ${name} ${value}`;
  return `/* ---- The library's constants. A double is given by its bits. ---------------------------------- */

${Object.entries(WHOLE_NUMBERS)
  .map(([name, value]) => define(name, `(${value})`))
  .join("\n")}
${Object.entries(DOUBLES)
  .map(([name, value]) => define(name, `${bitsOf(value)}u /* ${value} */`))
  .join("\n")}

typedef struct {
  u64 initial, min, max;
  u8 setting, bit, is_whole;
} option;

/* In the order of a snapshot. A net has only the model's, which come first. */
static const option OPTIONS[OPTION_COUNT] = {
${optionRows().join("\n")}
};
`;
}
