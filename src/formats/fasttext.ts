import { ExampleBuilder } from "../features/builder.js";
import { composed } from "../features/cells.js";
import type { Example } from "../features/example.js";
import { ROOT } from "../features/ids.js";
import { eachWord, spell } from "../features/text.js";
import type { CellReader, RowReader } from "./rows.js";

const LABEL_PREFIX = "__label__";
const LABELS = /(?<!\S)__label__\S*/g;

/** The `source` of a model that learned from such lines. With no labels, they look like any text. */
export const FASTTEXT_SOURCE = { format: "fasttext" };

export function isFastTextSource(source: unknown): boolean {
  return (source as { format?: unknown } | undefined)?.format === FASTTEXT_SOURCE.format;
}

export function labelsOfLine(line: string): string[] {
  const tokens = composed(line).match(LABELS) ?? [];
  return tokens.map((token) => token.slice(LABEL_PREFIX.length)).filter((label) => label !== "");
}

function wordsOfLine(line: string): string {
  return composed(line).replace(LABELS, "");
}

export const FASTTEXT_CELLS: CellReader = {
  labelIn: (name) => name || undefined,
  weightIn: () => 1,
};

/**
 * fastText's `__label__good some words`: the first label, and the features of the rest as a string.
 * runtime/kernels/lines/fasttext.ts reads the usual lines faster.
 */
export class FastTextReader implements RowReader {
  label: string | undefined;
  readonly weight = 1;
  private readonly builder = new ExampleBuilder();
  private readonly addWord = (id: number): void => this.builder.add(id, 1);

  read(line: string): Example {
    this.builder.clear();
    this.label = this.labelOf(line);
    eachWord(wordsOfLine(line), ROOT, this.addWord);
    return this.builder.finish();
  }

  labelOf(line: string): string | undefined {
    return labelsOfLine(line)[0];
  }

  namesOf(line: string): Map<number, string> {
    const words = wordsOfLine(line);
    const names = new Map<number, string>();
    eachWord(words, ROOT, (id, start, end) => names.set(id >>> 0, spell(words, start, end)));
    return names;
  }
}
