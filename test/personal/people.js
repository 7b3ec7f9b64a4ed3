import { Random } from "../../src/structures/random.js";
import { classifier, regressor } from "../../targets/entries/index.js";
import { learnAll } from "../support/streams.js";

export const GESTURES = ["rest", "wave", "tap", "shake"];
const COLUMNS = 8;

/** Readings far from zero, in a cloud for each gesture. A person's `tilt` moves each toward the next. */
export function gestures(count, { seed = 1, among = GESTURES, tilt = 0 } = {}) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const y = among[random.below(among.length)];
    const own = GESTURES.indexOf(y);
    const level = (i) => (i % 4 === own ? 1 - tilt : i % 4 === (own + 1) % 4 ? tilt : 0);
    const x = Array.from(
      { length: COLUMNS },
      (_, i) => 1000 + 50 * (4 * level(i) + random.normal()),
    );
    return { x, y };
  });
}

/** Trips, with two columns and a token. `minutesOf` gets the distance and the hour, standardised. */
export function trips(count, seed, minutesOf = (distance) => 30 + 10 * distance) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const [distance, hour, day] = [random.normal(), random.normal(), random.below(7)];
    const x = { metres: 5000 + 900 * distance, hour: 12 + 3 * hour, day: `day ${day}` };
    return { x, y: minutesOf(distance, hour, day) + random.normal() };
  });
}

const asClasses = (rows) => rows.map(({ x, y }) => ({ x, y: y > 30 }));
const slower = (distance, hour, day) => 36 + 6 * distance + 5 * hour + 4 * (day === 0);

/** For each task: how to make a model, what a base learns, and one person's examples. */
export const TASKS = {
  binary: {
    make: classifier,
    all: asClasses(trips(1500, 1)),
    own: asClasses(trips(400, 2, slower)),
  },
  classes: {
    make: classifier,
    options: { classes: GESTURES },
    all: gestures(1500),
    own: gestures(400, { seed: 2, tilt: 0.5 }),
  },
  regression: { make: regressor, all: trips(1500, 1), own: trips(400, 2, slower) },
};

export function baseFor(task, method) {
  const { make, options, all } = TASKS[task];
  return learnAll(make({ method, budget: 2048, ...options }), all);
}

/** The share of mistakes, or a regressor's mean absolute error. */
export function errorOn(model, rows) {
  const errorOf = ({ x, y }) =>
    typeof y === "number" ? Math.abs(model.predict(x) - y) : model.predict(x) !== y;
  return rows.reduce((sum, row) => sum + errorOf(row), 0) / rows.length;
}

export function answersOf(model, rows) {
  return rows.map(({ x }) =>
    model.probabilities ? [...model.probabilities(x).values()] : [model.predict(x)],
  );
}
