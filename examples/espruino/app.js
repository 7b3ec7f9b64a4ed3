// A Puck.js that learns gestures. Press once for the first of GESTURES, twice for the second and so
// on, and keep making it while its colour blinks. At other times it blinks for what it recognises.

// biome-ignore lint/security/noGlobalEval: this is how Espruino runs a script where it lies in Storage.
eval(require("Storage").read("kilolearn.js"));

const GESTURES = ["wave", "circle", "tap", "rest"];
const LIGHTS = [LED1, LED2, LED3];
const BUDGET_BYTES = 2048;
const SAMPLES_PER_SECOND = 26;
const WINDOWS_PER_LESSON = 5;

const kept = require("model-flash").open(require("Flash"), BUDGET_BYTES);
const model =
  kept.load() || kilolearn.classifier({ method: "net", budget: BUDGET_BYTES, classes: GESTURES });
/** One second of x, y, z. Raw readings will do: the learner finds the scale of each feature. */
const samples = new Int16Array(3 * SAMPLES_PER_SECOND);
let filled = 0;
let taught = 0;
let windowsLeft = 0;

function blink(index) {
  if (index < LIGHTS.length) digitalPulse(LIGHTS[index], 1, 20);
}

function onWindow(features) {
  if (!windowsLeft) return blink(GESTURES.indexOf(model.predict(features)));
  model.learn(features, GESTURES[taught]);
  blink(taught);
  // A flash page lasts about 10,000 erasures, so a lesson is saved once.
  if (--windowsLeft === 0) kept.save(model);
}

function onSample(reading) {
  samples.set([reading.acc.x, reading.acc.y, reading.acc.z], filled);
  filled = (filled + 3) % samples.length;
  if (!filled) onWindow(kilolearn.windowFeatures(samples, { channels: 3 }));
}

function onPress() {
  taught = windowsLeft === WINDOWS_PER_LESSON ? (taught + 1) % GESTURES.length : 0;
  windowsLeft = WINDOWS_PER_LESSON;
  filled = 0;
}

setWatch(onPress, BTN, { edge: "falling", repeat: true, debounce: 25 });
Puck.on("accel", onSample);
Puck.accelOn(SAMPLES_PER_SECOND);
