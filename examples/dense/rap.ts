import { rap } from "kilolearn";

// A pump's power follows its flow, until a bearing wears and vibration starts to count too.
const model = rap({ columns: ["flow", "pressure", "vibration", "clock"], halfLife: 50 });

for (let t = 1; t <= 1000; t++) {
  const [flow, pressure, vibration] = [0.9, 2.3, 4.1].map((speed) => Math.sin(speed * t));
  const power = 3 * flow + (t > 500 ? 2 * vibration : 0) + 0.1 * Math.sin(t * t);
  model.learn({ flow, pressure, vibration, clock: 1.7e9 + t }, power);
  if (t % 500 === 0) {
    const strong = model.top().filter(({ weight }) => Math.abs(weight) > 0.1);
    console.log(`after ${t}:`, strong.map((f) => `${f.name} ${f.weight.toFixed(1)}`).join(", "));
  }
}
