import { ifkda } from "kilolearn";

// A machine has two known states. A third turns up in readings that have no label.
function readings(centre: number[]): number[][] {
  return Array.from({ length: 20 }, (_, t) =>
    centre.map((value, j) => value + Math.sin(t * (j + 1))),
  );
}

const model = ifkda({ dimension: 3, budget: "2KiB" });
model.learnChunk(readings([20, 0, 5]), "idle");
model.learnChunk(readings([60, 9, 5]), "running");

console.log(model.observeChunk(readings([58, 9, 5])));
console.log(model.observeChunk(readings([90, 2, 12])));
console.log(model.predict([89, 2, 12]), `of ${model.shape.classesMax} classes that fit`);
