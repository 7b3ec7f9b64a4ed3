import { Dinner, fetchBase } from "./dinner.js";
import { byId, notify } from "./elements.js";
import { Palette } from "./palette.js";
import { addOfferRows, showLeanings, showOffers, showSizes } from "./view.js";

const OFFERS = 4;

function commandsFor(dinner) {
  const rateFirst = (isWanted) => () => dinner.rate(dinner.offers(OFFERS)[0].dish, isWanted);
  const plan = (evening) => () => {
    dinner.evening = evening;
  };
  const paint = (scheme) => () => {
    document.documentElement.style.colorScheme = scheme;
  };
  return {
    "Yes to the first dish": rateFirst(true),
    "No to the first dish": rateFirst(false),
    "Show other dishes": () => {
      for (const { dish } of dinner.offers(OFFERS)) dinner.skip(dish);
    },
    "Plan a cold evening": plan("cold"),
    "Plan a hot evening": plan("hot"),
    "Plan a busy evening": plan("busy"),
    "Use dark colours": paint("dark"),
    "Use light colours": paint("light"),
  };
}

function start(base) {
  const dinner = new Dinner(base);
  const palette = new Palette(commandsFor(dinner), show);
  function show() {
    const taste = dinner.taste.model;
    showOffers(dinner.offers(OFFERS), dinner.evening);
    showLeanings(dinner.leanings(), taste.examples);
    showSizes({ base, taste, habits: palette.habits.model });
  }
  addOfferRows(OFFERS, (place, isWanted) => {
    dinner.rate(dinner.offers(OFFERS)[place].dish, isWanted);
    show();
  });
  byId("evenings").addEventListener("change", ({ target }) => {
    dinner.evening = target.value;
    show();
  });
  byId("forget").addEventListener("click", () => {
    dinner.forget();
    palette.habits.forget();
    show();
  });
  addEventListener("storage", show);
  show();
}

fetchBase().then(start, ({ message }) =>
  notify("base", `The shared model could not be loaded (${message}): run npm run build.`),
);
