import { type Classifier, classifier, windowFeatures } from "kilolearn";
import { readLines } from "./data.js";
import { mean } from "./report.js";
import { shuffled } from "./shuffle.js";

// Five activities from a smartwatch. A base learns all people but one, who gives labels from their
// first runs to a personal part, and is judged on their later runs.

export const ACTIVITIES = ["seated", "standing_up", "walking", "turning", "sitting_down"];
const WINDOW_SAMPLES = 50;
const LABELLED_RUNS = 3;

export interface Window {
  x: number[];
  y: string;
}

export interface Person {
  firstRun: Window[];
  labelled: Window[];
  tested: Window[];
  /** Everyone else's windows, shuffled. */
  others: Window[];
}

function groupsOf(rows: string[][], column: number): string[][][] {
  const groups = new Map<string, string[][]>();
  for (const row of rows) if (!groups.get(row[column])?.push(row)) groups.set(row[column], [row]);
  return [...groups.values()];
}

/** Windows overlap by half, and take the activity of their middle. */
function windowsOf(run: string[][]): Window[] {
  const windows: Window[] = [];
  for (let i = 0; i + WINDOW_SAMPLES <= run.length; i += WINDOW_SAMPLES / 2) {
    const samples = run.slice(i, i + WINDOW_SAMPLES).flatMap((row) => row.slice(2, 5).map(Number));
    const x = Array.from(windowFeatures(samples, { channels: 3 }));
    windows.push({ x, y: run[i + WINDOW_SAMPLES / 2][5] });
  }
  return windows;
}

export function readPeople(): Person[] {
  const rows = readLines("people/motion.csv").map((line) => line.split(","));
  const people = groupsOf(rows.slice(1), 0).map((own) => groupsOf(own, 1).map(windowsOf));
  return people.map((runs) => ({
    firstRun: runs[0],
    labelled: runs.slice(0, LABELLED_RUNS).flat(),
    tested: runs.slice(LABELLED_RUNS).flat(),
    others: shuffled(people.filter((other) => other !== runs).flat(2), 1),
  }));
}

export function taught(model: Classifier, windows: Window[]): Classifier {
  for (const { x, y } of windows) model.learn(x, y);
  return model;
}

export function accuracyOf(model: Classifier, windows: Window[]): number {
  return mean(windows.map(({ x, y }) => +(model.predict(x) === y)));
}

function only(activity: string, windows: Window[]): Window[] {
  return windows.filter(({ y }) => y === activity);
}

/** The last three are a calibration screen, one gesture being taught, and a "that was wrong" button. */
const WAYS: Record<string, (model: Classifier, person: Person) => unknown> = {
  None: () => {},
  "One run": (model, { firstRun }) => taught(model, firstRun),
  "Three runs": (model, { labelled }) => taught(model, labelled),
  "One class after another": (model, { labelled }) =>
    taught(
      model,
      ACTIVITIES.flatMap((activity) => only(activity, labelled)),
    ),
  "One class only": (model, { labelled }) => taught(model, only("walking", labelled)),
  "Corrections only": (model, { labelled }) => {
    for (const { x, y } of labelled) if (model.predict(x) !== y) model.learn(x, y);
  },
};

/** The mean accuracy of a 1 KiB part on an 8 KiB base, for each way of giving labels. */
export function motionAccuracies(people: Person[], method: string): Record<string, number> {
  const results = people.map((person) => {
    const base = taught(classifier({ method, budget: "8KiB", classes: ACTIVITIES }), person.others);
    return Object.values(WAYS).map((teach) => {
      const model = classifier({ base, budget: "1KiB" });
      teach(model, person);
      return accuracyOf(model, person.tested);
    });
  });
  return Object.fromEntries(
    Object.keys(WAYS).map((way, i) => [way, mean(results.map((each) => each[i]))]),
  );
}
