import { lineSetup } from "../../../../runtime/line-setup.js";
import { fail } from "../../../../src/errors.js";
import { composed } from "../../../../src/features/cells.js";
import { DETECTION_LINES } from "../../../../src/formats/detect.js";
import {
  FASTTEXT_CELLS,
  FASTTEXT_SOURCE,
  FastTextReader,
  labelsOfLine,
} from "../../../../src/formats/fasttext.js";
import { LibsvmReader, NUMERIC_CELLS } from "../../../../src/formats/libsvm.js";
import type { Format } from "../../../../src/formats/names.js";
import { EveryLineSplitter, LineSplitter, type RowReader } from "../../../../src/formats/rows.js";
import { tableSourceOf } from "../../../../src/formats/saved-columns.js";
import { VwReader } from "../../../../src/formats/vw.js";
import { note } from "../../system/terminal.js";
import type { KernelPlan } from "../blocks/stretches.js";
import { readRows, sampleOf } from "../rows/split.js";
import { openArff } from "./arff.js";
import { openDelimited } from "./delimited.js";
import { openJsonLines } from "./jsonl.js";
import { COLUMN_OPTIONS } from "./options.js";
import type { OpenReader, ReaderRequest } from "./request.js";

type LineSyntax = Pick<KernelPlan, "setup" | "cells"> & Partial<Pick<KernelPlan, "splitter">>;

/** For a format whose lines name their own features. */
function openColumnless(
  request: ReaderRequest,
  title: string,
  reader: RowReader,
  { setup, cells, splitter = () => new LineSplitter() }: LineSyntax,
): OpenReader {
  const { file, options, saved } = request;
  const misplaced = COLUMN_OPTIONS.find((name) => options[name] !== undefined);
  if (misplaced) {
    fail(
      "INVALID_OPTION",
      `${file.name} reads as ${title}, which has no columns: leave out --${misplaced}, or give --format`,
    );
  }
  if (saved && tableSourceOf(saved)) {
    fail(
      "MODEL_MISMATCH",
      `${file.name} reads as ${title}, but the model learned from columns: give it the same`,
    );
  }
  note(`${file.name}: ${title}`);
  const kernel = { setup, cells, splitter, skipLines: file.options.skipLines ?? 0 };
  return { reader, rows: (access) => readRows(file, access, splitter()), kernel };
}

function openLibsvm(request: ReaderRequest): OpenReader {
  const syntax = { setup: lineSetup("libsvm"), cells: NUMERIC_CELLS };
  return openColumnless(request, "LIBSVM", new LibsvmReader(), syntax);
}

async function openVw(request: ReaderRequest): Promise<OpenReader> {
  const syntax = { setup: lineSetup("vw"), cells: NUMERIC_CELLS };
  const open = openColumnless(request, "Vowpal Wabbit text", new VwReader(), syntax);
  const sample = await sampleOf(open.rows(request.access), DETECTION_LINES);
  const apart = sample.find(({ text }) => composed(text) !== text);
  if (apart) {
    const text = `line ${apart.line} stores accents apart from their letters, and names are compared as stored: save every file in one form`;
    request.raise({ level: "remark", text });
  }
  return open;
}

async function openFastText(request: ReaderRequest): Promise<OpenReader> {
  const splitter = request.needsLabels ? undefined : () => new EveryLineSplitter();
  const syntax = { setup: lineSetup("fasttext"), cells: FASTTEXT_CELLS, splitter };
  const open = {
    ...openColumnless(request, "fastText", new FastTextReader(), syntax),
    source: FASTTEXT_SOURCE,
  };
  if (!request.needsLabels) return open;
  const sample = await sampleOf(open.rows(request.access));
  const several = sample.find(({ text }) => labelsOfLine(text).length > 1);
  if (several) {
    const text = `line ${several.line} has several labels, and only a line's first is read: for each label, train a model of its own`;
    request.raise({ level: "possible", text });
  }
  return open;
}

/** Looks at the start of a file, and says on standard error how it will be read. */
type Opener = (request: ReaderRequest) => OpenReader | Promise<OpenReader>;

export const OPENERS: Record<Format, Opener> = {
  libsvm: openLibsvm,
  vw: openVw,
  csv: openDelimited,
  tsv: openDelimited,
  jsonl: openJsonLines,
  fasttext: openFastText,
  arff: openArff,
};
