// Writes gestures.model: a shared base that has seen many people rest, wave and shake.

import { writeFileSync } from "node:fs";
import { classifier, windowFeatures } from "kilolearn";

const GESTURES = ["rest", "wave", "shake"];
const base = classifier({ method: "net", budget: "4KiB", classes: GESTURES });
let seed = 1;
const noise = () => {
  seed = (seed * 16807) % 2147483647;
  return seed % 100;
};

for (let i = 0; i < 600; i++) {
  const gesture = noise() % GESTURES.length;
  const size = gesture === 0 ? 0 : 200 + 2 * noise();
  const period = gesture === 1 ? 16 : 4;
  const samples = [];
  for (let t = 0; t < 32; t++) {
    const swing = t % period < period / 2 ? size : -size;
    samples.push(noise() + swing, noise() + 2 * swing, noise() + 3 * swing);
  }
  base.learn(windowFeatures(samples, { channels: 3 }), GESTURES[gesture]);
}
writeFileSync("gestures.model", base.save());
