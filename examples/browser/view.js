import { nameOf } from "./dishes.js";
import { byId, element, fill, percent } from "./elements.js";

const LEANINGS_SHOWN = 6;

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The rows are made once and filled again, so that a pressed button keeps the focus. */
export function addOfferRows(count, onRate) {
  for (let place = 0; place < count; place++) {
    const row = byId("offer").content.cloneNode(true);
    row.querySelector(".yes").addEventListener("click", () => onRate(place, true));
    row.querySelector(".no").addEventListener("click", () => onRate(place, false));
    byId("offers").append(row);
  }
}

export function showOffers(offers, evening) {
  document.querySelector(`[name=evening][value=${evening}]`).checked = true;
  for (const [place, { dish, score, usual }] of offers.entries()) {
    const part = (selector) => byId("offers").children[place].querySelector(selector);
    part(".name").textContent = nameOf(dish);
    part(".chances").textContent = `You ${percent(score)}, others ${percent(usual)}`;
    part(".yes").ariaLabel = `Yes to ${nameOf(dish)}`;
    part(".no").ariaLabel = `No to ${nameOf(dish)}`;
  }
}

export function showLeanings(leanings, ratings) {
  const rows = leanings.slice(0, ratings > 0 ? LEANINGS_SHOWN : 0).map(({ trait, lift }) => {
    const bar = element("span", lift > 0 ? "for" : "against");
    bar.style.width = percent(Math.abs(lift / leanings[0].lift) / 2);
    const figure = lift > 0 ? "more" : "less";
    const cells = { name: trait, track: bar, figure };
    return element("li", "", ...Object.entries(cells).map((cell) => element("span", ...cell)));
  });
  const meaning = `From ${counted(ratings, "rating")}: what you want more, and less, than others do.`;
  fill("ratings", ratings > 0 ? meaning : "Nothing so far: say yes or no to a dish.");
  fill("leanings", ...rows);
}

export function showSizes({ base, taste, habits }) {
  const bytesOf = (model) => `${model.memory().totalBytes} bytes`;
  fill("base-size", `${bytesOf(base)}, shipped`);
  fill("taste-size", `${bytesOf(taste)}, ${counted(taste.examples, "rating")}`);
  fill("habits-size", `${bytesOf(habits)}, ${counted(habits.examples, "command")}`);
}
