const TOP_COUNT = 8;
const PARTS_NAMED = 4;

/** Children are nodes or plain text, never markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function fill(id, ...children) {
  document.getElementById(id).replaceChildren(...children);
}

function bar(className, share) {
  const made = element("span", className);
  made.style.width = `${100 * share}%`;
  return made;
}

function leaning(weight) {
  if (weight === 0) return "";
  return weight > 0 ? "for" : "against";
}

function showDish(model, { picture, name, traits }) {
  const percent = Math.round(100 * model.probability(traits));
  const effects = new Map(model.explain(traits).map((each) => [each.name, each.contribution]));
  fill("picture", picture);
  fill("dish", name);
  fill("traits", ...traits.map((trait) => element("li", leaning(effects.get(trait)), trait)));
  fill("guess", model.examples ? `${percent}% likely that you will want it` : "No idea yet");
  document.getElementById("chance").style.width = `${percent}%`;
}

function showTop(model) {
  const top = model.top(TOP_COUNT);
  const rows = top.map(({ id, name, weight }) =>
    element(
      "li",
      "",
      element("span", "name", name ?? `id ${id}`),
      element("span", "track", bar(leaning(weight), Math.abs(weight / top[0].weight) / 2)),
      element("span", "figure", `${weight > 0 ? "+" : "−"}${Math.abs(weight).toFixed(2)}`),
    ),
  );
  const ratings = `${model.examples} rating${model.examples === 1 ? "" : "s"}`;
  fill("examples", model.examples ? `From ${ratings}` : "Nothing so far: rate a dish");
  fill("top", ...rows);
}

function showMemory(model) {
  const { budgetBytes, totalBytes, parts } = model.memory();
  const largest = Object.entries(parts)
    .sort(([, a], [, b]) => b - a)
    .slice(0, PARTS_NAMED);
  const rest = largest.reduce((left, [, bytes]) => left - bytes, totalBytes);
  const shown = [...largest, ["the rest", rest]];
  fill("bytes", `${totalBytes} of ${budgetBytes} bytes, however long it learns`);
  fill("shares", ...shown.map(([, bytes]) => bar("", bytes / budgetBytes)));
  fill("parts", ...shown.map(([name, bytes]) => element("li", "", `${name} ${bytes}`)));
}

export function show(model, dish) {
  showDish(model, dish);
  showTop(model);
  showMemory(model);
}

export function notify(message) {
  fill("notice", message);
}
