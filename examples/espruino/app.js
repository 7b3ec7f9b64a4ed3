// A Puck.js that learns which ways of holding it mean "yes". A short press teaches yes, a long one
// no, and once a second it blinks green or red for what it predicts.

// Run from Storage, the bundle's functions stay in flash and take no RAM.
// biome-ignore lint/security/noGlobalEval: this is how Espruino runs a stored script.
eval(require("Storage").read("kilolearn.js"));

const BUDGET_BYTES = 2048;
const LONG_PRESS_SECONDS = 0.5;
/** A flash page lasts about 10,000 erasures, so a run of lessons is saved once. */
const SAVE_DELAY_MS = 10000;

const kept = require("model-flash").open(require("Flash"), BUDGET_BYTES);
const model = kept.load() || kilolearn.classifier({ budget: BUDGET_BYTES });
let pendingSave;

/** Raw readings will do: the learner finds the scale of each. */
function readSensor() {
  const acc = Puck.accel().acc;
  return [acc.x, acc.y, acc.z];
}

function save() {
  pendingSave = undefined;
  kept.save(model);
}

function teach(press) {
  model.learn(readSensor(), press.time - press.lastTime < LONG_PRESS_SECONDS);
  if (!pendingSave) pendingSave = setTimeout(save, SAVE_DELAY_MS);
}

function showPrediction() {
  digitalPulse(model.predict(readSensor()) ? LED2 : LED1, 1, 20);
}

setWatch(teach, BTN, { edge: "falling", repeat: true, debounce: 25 });
setInterval(showPrediction, 1000);
