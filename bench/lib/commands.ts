import { readLines } from "./data.js";

/** One step of a stream for a suggester. */
export interface Step {
  context: Record<string, unknown>;
  item: string;
}

/** Each person's shell commands in order, with what a shell knows before each. */
export function readCommands(): Step[][] {
  const people = new Map<string, Step[]>();
  let [session, previous, before, failed] = ["", "", "", false];
  for (const line of readLines("people/commands.csv").slice(1)) {
    const [person, login, directory, item, failure] = line.split(",");
    if (session !== `${person} ${login}`) [previous, before, failed] = ["start", "start", false];
    const context = { previous, lastTwo: `${before} ${previous}`, before, directory, failed };
    if (!people.has(person)) people.set(person, []);
    people.get(person)?.push({ context, item });
    [session, before, previous, failed] = [`${person} ${login}`, previous, item, failure === "1"];
  }
  return [...people.values()];
}
