import { parse } from "node:path";
import { CODES } from "../../../runtime/specs/c.js";
import { MODEL_BYTES_MAX } from "../../../runtime/specs/call.js";
import { fail, show } from "../../../src/errors.js";
import { wordsOf } from "../../../src/memory/checksum.js";
import type { Classifier } from "../../../src/models/classifier.js";
import type { Model } from "../../../src/models/model.js";
import { print } from "../system/terminal.js";
import { readModel } from "./common/model-files.js";

const IDENTIFIER = /^[A-Za-z]\w*$/;
const WORDS_PER_LINE = 8;

function nameOf(path: string, given?: string): string {
  if (given === undefined)
    return `${parse(path).name.replace(/\W+/g, "_")}_model`.replace(/^[\d_]+/, "");
  if (IDENTIFIER.test(given)) return given;
  return fail(
    "INVALID_OPTION",
    `--name is ${show(given)}: give a letter, then letters, digits or _`,
  );
}

/** All but plain characters are in octal, so no text can end the string or form a trigraph. */
function stringLiteral(text: string): string {
  const bytes = Buffer.from(text).toString("latin1");
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${bytes.replace(/[^ -~]|["\\?]/g, octal)}"`;
}

function requireReadableInC(path: string, { method, store }: Model): void {
  if (!Object.values<number>(CODES).includes(store.method.code)) {
    fail(
      "UNSUPPORTED",
      `${path} is a ${method} model, which the C lacks: train with --method packed or net`,
    );
  }
  if (store.bytes.length > MODEL_BYTES_MAX) {
    fail(
      "LIMIT_EXCEEDED",
      `${path} has more than the 4MiB that the C takes: train with a lower --budget`,
    );
  }
}

function headerOf(name: string, model: Model): string {
  const words = Array.from(
    wordsOf(model.save()),
    (word) => `0x${word.toString(16).padStart(8, "0")},`,
  );
  const lines = Array.from({ length: Math.ceil(words.length / WORDS_PER_LINE) }, (_, line) =>
    words.slice(WORDS_PER_LINE * line, WORDS_PER_LINE * (line + 1)).join(" "),
  );
  const { classes = [] } = model as Partial<Classifier>;
  const labels = classes.map((label) => stringLiteral(String(label))).join(", ");
  const classList = `\n/* By their indexes. */\nstatic const char *const ${name}_classes[${classes.length}] = {${labels}};\n`;
  const guard = `KILOLEARN_${name.toUpperCase()}_H`;
  return `/* A ${model.method} model of kilolearn. Examples learned: ${model.examples}. */
#ifndef ${guard}
#define ${guard}

#include <stdint.h>

/* Its snapshot, in words so that a view can read it in place. */
static const uint32_t ${name}[${words.length}] = {
  ${lines.join("\n  ")}
};
${classes.length > 0 ? classList : ""}
#endif`;
}

export function exportModel(path: string, flags: { name?: string; base?: string }): Promise<void> {
  const name = nameOf(path, flags.name);
  const model = readModel(path, flags);
  requireReadableInC(path, model);
  return print(headerOf(name, model));
}
