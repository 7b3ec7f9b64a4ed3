import { countText } from "../../../../src/analysis/figures.js";
import { type PeopleBatch, sweepPeople } from "../../../../src/analysis/sweep/people/index.js";
import {
  peopleLines,
  verdictSentences,
} from "../../../../src/analysis/sweep/report/people/plain.js";
import type { Library } from "../../../../src/models/library.js";
import { classifier, load, methods, plan, regressor } from "../../../entries/index.js";
import { type Examples, openExamples } from "../../pipeline/examples.js";
import type { FileBatch } from "../../pipeline/rows/batcher.js";
import { showProgress } from "../../system/terminal.js";
import type { SweepFlags } from "./flags.js";
import type { Report } from "./output.js";
import { watch } from "./progress.js";

function nameOf(person: unknown): string | undefined {
  return person === undefined || typeof person === "string" ? person : JSON.stringify(person);
}

/** Rows always arrive shuffled. Their lines say which came first, unless the user gave --shuffle. */
async function* withPeople(
  batches: AsyncIterable<FileBatch>,
  input: Examples,
  { shuffle }: SweepFlags,
): AsyncGenerator<PeopleBatch> {
  let arrivals = 0;
  for await (const batch of batches) {
    const positions = shuffle ? batch.lines.map(() => arrivals++) : batch.lines;
    yield { ...batch, people: input.peopleOf(batch).map(nameOf), positions };
  }
}

/** A base, personal parts and models from scratch, person by person. */
export async function sweepByPerson(file: string, by: string, flags: SweepFlags): Promise<Report> {
  const { budgets, baseBudget, after, memory, engine } = flags;
  const shuffled = { ...flags, shuffle: true };
  const input = await openExamples(file, shuffled);
  const { batches, onProgress } = await watch(file, shuffled, input);
  const result = await sweepPeople(
    { classifier, regressor, load, plan, methods } as Library,
    withPeople(batches(), input, flags),
    {
      ...input.modelOptions,
      ...{ budgets, baseBudget, after, memory, engine, onProgress },
      methods: flags.methods,
      options: flags.set,
      regression: input.regression,
    },
    (done, all) => showProgress(() => `${countText(done)} of ${countText(all)} people tested`),
  );
  const reading = [...flags.reading, ["--ignore", by], ...(flags.shuffle ? [] : [["--shuffle"]])];
  const train = { file, flags: reading };
  const reports = () => import("../../../../src/analysis/sweep/report/people/index.js");
  return {
    json: {
      verdict: verdictSentences(result).join(" "),
      skippedRows: input.skippedRows,
      ...result,
    },
    lines: () => peopleLines(result, train),
    csv: async () => (await reports()).peopleCsv(result),
    svg: async () => (await reports()).peopleChart(result),
    html: async (title) => (await reports()).peopleHtml(result, { title, train }),
  };
}
