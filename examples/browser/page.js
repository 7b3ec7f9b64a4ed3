import { randomDish } from "./dishes.js";
import { forget, keep, newModel, restore } from "./kept-model.js";
import { notify, show } from "./view.js";

let model = newModel();
let dish = randomDish();

/** The page goes on without storage, and says so. */
function withStorage(work, trouble) {
  try {
    work();
    notify("");
  } catch (error) {
    notify(`${trouble} (${error.message})`);
  }
  show(model, dish);
}

function refresh() {
  withStorage(() => {
    model = restore();
  }, "The saved model could not be read, so this one starts afresh");
}

function rate(liked) {
  model.learn(dish.traits, liked);
  dish = randomDish();
  withStorage(() => keep(model), "The model could not be saved, so a reload will lose it");
}

document.getElementById("like").addEventListener("click", () => rate(true));
document.getElementById("dislike").addEventListener("click", () => rate(false));
document.getElementById("forget").addEventListener("click", () => {
  model = newModel();
  withStorage(forget, "The saved model could not be removed");
});
// Fires when another tab has learned, which this one would otherwise overwrite.
addEventListener("storage", refresh);
refresh();
