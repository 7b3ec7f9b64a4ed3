import type { Library } from "../../../models/library.js";
import { cohortOf } from "./cohort.js";
import { compare } from "./comparison.js";
import { exampleAt, type TypedBatch } from "./examples.js";
import { Models } from "./models.js";
import { type PeopleOptions, readPeopleOptions } from "./options.js";
import type { Metric, PeopleResult } from "./result.js";
import { Roster } from "./roster.js";

export interface PeopleBatch extends TypedBatch {
  /** Whose each example is, if anyone's. */
  people: (string | undefined)[];
  /** Of two examples, the one that happened first has the lower position. */
  positions: number[];
}

/**
 * What a personal part adds to a base, for people whom the base has not seen. The examples must come
 * in random order, or each base would be a model of the last people. They are read once.
 */
export async function sweepPeople(
  library: Library,
  batches: AsyncIterable<PeopleBatch>,
  options: PeopleOptions,
  onTested?: (done: number, all: number) => void,
): Promise<PeopleResult> {
  const settled = readPeopleOptions(options, library.methods());
  const { counts, contender } = settled;
  const models = new Models(library, settled);
  const roster = new Roster(Math.max(...counts), settled.memory);
  let [examples, unnamedExamples] = [0, 0];
  for await (const batch of batches) {
    const placed = batch.positions.map((position, i) => exampleAt(batch, i, position));
    const groups = batch.people.map((name, i) =>
      name === undefined ? undefined : roster.add(name, placed[i]),
    );
    models.teachBases(placed, groups);
    examples += placed.length;
    unnamedExamples += batch.people.filter((name) => name === undefined).length;
    settled.onProgress?.({ pass: 1, passes: 1, examples });
  }
  const { people, after } = cohortOf(roster, counts, settled.areCountsAsked);
  const tested = people.map((person, i) => {
    onTested?.(i, people.length);
    return models.tryOn(person, after);
  });
  const metrics: Metric[] = settled.regression ? ["rmse"] : ["errorRate", "auc"];
  return {
    method: contender.method,
    options: contender.options,
    baseBudgetBytes: settled.baseBudget,
    examples,
    unnamedExamples,
    people: roster.people.size,
    hasMorePeople: roster.hasMorePeople,
    after,
    outOfReach: counts.slice(after.length),
    refused: models.refused,
    comparisons: metrics.flatMap((metric) => compare(tested, metric) ?? []),
    tested,
  };
}
