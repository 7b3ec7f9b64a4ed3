const MAINS = [
  ["🍜", "noodles"],
  ["🍛", "curry"],
  ["🌮", "tacos"],
  ["🍕", "pizza"],
  ["🥗", "salad"],
  ["🍲", "stew"],
  ["🥟", "dumplings"],
];
const FILLINGS = ["mushroom", "chicken", "tofu", "prawn", "beef", "aubergine"];
const FLAVOURS = ["spicy", "smoky", "lemony", "creamy", "garlicky"];

function pick(list) {
  return list[Math.floor(Math.random() * list.length)];
}

export function randomDish() {
  const [picture, main] = pick(MAINS);
  const traits = [pick(FLAVOURS), pick(FILLINGS), main];
  return { picture, name: traits.join(" "), traits };
}
