import { classifier } from "kilolearn";
import { hasData } from "../lib/data.js";
import {
  ACTIVITIES,
  accuracyOf,
  motionAccuracies,
  type Person,
  readPeople,
  taught,
} from "../lib/motion.js";
import { mean, percent, printTable, skip } from "../lib/report.js";

const SHOWN_WINDOWS = 20;

function waysRow(people: Person[], method: string): Record<string, string> {
  const cells = Object.entries(motionAccuracies(people, method));
  return { Base: method, ...Object.fromEntries(cells.map(([way, it]) => [way, percent(it, 1)])) };
}

/** The base never sees one activity. The person shows that alone, or gives one run of all five. */
function newClassRow(people: Person[], activity: string): Record<string, string> {
  const classes = ACTIVITIES.filter((each) => each !== activity);
  const results = people.map(({ others, labelled, firstRun, tested }) => {
    const known = others.filter(({ y }) => y !== activity);
    const base = taught(classifier({ method: "net", budget: "8KiB", classes }), known);
    const shown = labelled.filter(({ y }) => y === activity).slice(0, SHOWN_WINDOWS);
    const ofActivity = tested.filter(({ y }) => y === activity);
    const parts = [shown, firstRun].map((windows) =>
      taught(classifier({ base, budget: "1KiB", classesMax: ACTIVITIES.length }), windows),
    );
    return [
      accuracyOf(base, tested),
      ...parts.flatMap((part) => [accuracyOf(part, tested), accuracyOf(part, ofActivity)]),
    ];
  });
  const titles = ["Base alone", "Shown alone", "and found", "One run of all", "and found then"];
  const cells = titles.map((title, i) => [title, percent(mean(results.map((it) => it[i])), 1)]);
  return { "New class": activity, ...Object.fromEntries(cells) };
}

if (hasData()) {
  const people = readPeople();
  printTable(
    "Accuracy on a person's later runs, by how they gave labels",
    ["packed", "net"].map((method) => waysRow(people, method)),
  );
  printTable(
    "Teaching a class that the base never had",
    ACTIVITIES.map((activity) => newClassRow(people, activity)),
  );
} else skip("the study of motion", "the data sets in KILOLEARN_DATA");
