import { roofs } from "kilolearn";

// 200 candidate features arrive ten at a time. Two explain the targets, of which three are wrong.
function column(id: number): number[] {
  return Array.from({ length: 100 }, (_, row) => Math.sin((id + 1) * (row + 1) ** 2));
}

const [first, second] = [column(12), column(150)];
const targets = first.map((value, row) => 2 * value - second[row]);
for (const row of [7, 40, 93]) targets[row] += 25;

const model = roofs({ rows: 100, features: 2, batchSize: 10 });
model.fit([], targets);
for (let start = 0; start < 200; start += 10) {
  model.addFeatures(Array.from({ length: 10 }, (_, k) => column(start + k)));
}

console.log(
  "features:",
  model
    .top()
    .map(({ id, weight }) => `${id} ${weight.toFixed(1)}`)
    .join(", "),
);
console.log("corrupted rows:", model.corruptedRows.join(" "));
