import { dfls, polynomialFeatures } from "kilolearn";

// Points inside a circle: no line separates them, so the fitted model is given squares, then loses
// the features that it does not need.
const points = Array.from({ length: 200 }, (_, i) => [Math.sin(i), Math.cos(1.7 * i)]);
const inside = points.map(([x, y]) => x * x + y * y < 0.9);
const features = polynomialFeatures(2, 2); // x, y, x², xy, y²
const columns = features.map((feature) => points.map(feature));

const model = dfls({ loss: "logistic", rows: 200, features: 5 });
function report(step: string): void {
  const right = points.filter((point, i) => {
    return model.predict(features.map((feature) => feature(point))) === Number(inside[i]);
  });
  console.log(`${step}: ${right.length} of 200 right`);
}

model.fit(columns.slice(0, 2), inside);
report("linear");
model.addFeatures(columns.slice(2));
report("quadratic");
model.removeFeatures([0, 1, 3]);
report("squares alone");
