const MAINS = ["noodles", "curry", "tacos", "pizza", "salad", "stew", "dumplings"];
const FILLINGS = ["mushroom", "chicken", "tofu", "prawn", "beef", "aubergine"];
const FLAVOURS = ["spicy", "smoky", "lemony", "creamy", "garlicky"];
export const TRAITS = [...MAINS, ...FILLINGS, ...FLAVOURS];

/** The ranker's items. A dish that was never rated is judged by its three traits. */
export const MENU = MAINS.flatMap((main) =>
  FILLINGS.flatMap((filling) => FLAVOURS.map((flavour) => ({ flavour, filling, main }))),
);

export function traitsShared(dish, other) {
  return Object.keys(dish).filter((kind) => dish[kind] === other[kind]).length;
}

export function nameOf({ flavour, filling, main }) {
  return `${flavour} ${filling} ${main}`;
}
