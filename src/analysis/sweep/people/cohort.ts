import { fail } from "../../../errors.js";
import { GROUPS, type Person, type Roster } from "./roster.js";

/** Fewer later examples than this say too little of a person. */
export const LATER_MIN = 10;
const TESTED_MAX = 1000;
/** A usual count of examples is tried if this many people have it, or half of them. */
const AMPLE_PEOPLE = 20;

/** Who is tested, and after how many examples. */
export interface Cohort {
  people: Person[];
  after: number[];
}

function withEnough(people: Iterable<Person>, count: number): Person[] {
  return [...people].filter(({ examples }) => examples >= count + LATER_MIN);
}

function requireEnough({ people, held }: Roster, count: number): void {
  if (people.size < GROUPS) {
    fail(
      "MALFORMED_INPUT",
      `the column of --by names ${people.size} ${people.size === 1 ? "person" : "people"}: give at least ${GROUPS}, so that a base can learn some and be tried on the others`,
    );
  }
  const enough = withEnough(people.values(), count).length;
  if (enough < GROUPS) {
    const most = Math.max(...[...people.values()].map(({ examples }) => examples));
    fail(
      "MALFORMED_INPUT",
      `too few rows each: ${GROUPS} people need ${count + LATER_MIN}, ${count} to learn and ${LATER_MIN} to test on, but ${enough} of ${people.size} have them, and the most is ${most}: check --by, or give more rows or a lower --after`,
    );
  }
  if (withEnough(held, count).length < GROUPS) {
    fail("LIMIT_EXCEEDED", `the rows of ${GROUPS} people do not fit in memory: raise --memory`);
  }
}

/** Every figure is of the same people. Unless the counts were asked for, they give way to that. */
export function cohortOf(roster: Roster, counts: number[], areAsked: boolean): Cohort {
  const candidates = withEnough(roster.held, counts[0]).length;
  const ample = Math.max(GROUPS, Math.min(AMPLE_PEOPLE, candidates / 2));
  const after = counts.filter(
    (count, i) => areAsked || i === 0 || withEnough(roster.held, count).length >= ample,
  );
  const most = Math.max(...after);
  requireEnough(roster, most);
  return { people: withEnough(roster.held, most).slice(0, TESTED_MAX), after };
}
