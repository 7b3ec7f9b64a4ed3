import { isbPls } from "kilolearn";

// Twelve sensors see three hidden causes, four each. Two outputs follow the first and the third.
const model = isbPls({ dimension: 12, outputs: 2, components: 2, features: 4 });

for (let t = 1; t <= 300; t++) {
  const causes = [0.7, 1.9, 3.7].map((speed) => Math.sin(speed * t));
  const sensors = Array.from(
    { length: 12 },
    (_, j) => causes[j >> 2] + 0.1 * Math.sin(t * t + j * t),
  );
  model.learn(sensors, [causes[0], 2 * causes[0] + causes[2]]);
}

for (const index of [0, 1]) {
  const ids = model.component(index).map(({ id }) => id);
  console.log(`component ${index}: sensors ${ids.sort((a, b) => a - b).join(" ")}`);
}
const forecast = model.predict([1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 1, 1]);
console.log("forecast:", forecast.map((value) => value.toFixed(1)).join(" "));
