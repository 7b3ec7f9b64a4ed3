import { load, suggester } from "kilolearn/suggester";
import { byId, element, fill, percent } from "./elements.js";
import { KeptModel } from "./kept-model.js";

const STEPS = { ArrowDown: 1, ArrowUp: -1 };

/** A list of commands that puts first those that usually follow the last one. */
export class Palette {
  habits = new KeptModel({
    key: "kilolearn-commands",
    subject: "Your commands",
    make: () => suggester({ budget: "1KiB" }),
    load,
  });
  #commands;
  #afterRun;
  #previous = "none";
  #shown = [];
  #selected = 0;

  /** `commands` maps each name to what it does. */
  constructor(commands, afterRun) {
    this.#commands = commands;
    this.#afterRun = afterRun;
    byId("open-palette").addEventListener("click", () => this.#open());
    byId("close-palette").addEventListener("click", () => byId("palette").close());
    byId("query").addEventListener("input", () => this.#list());
    byId("query").addEventListener("keydown", (event) => this.#steer(event));
    addEventListener("keydown", (event) => {
      if (event.key !== "k" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.#open();
    });
  }

  #open() {
    byId("query").value = "";
    if (!byId("palette").open) byId("palette").showModal();
    this.#list();
  }

  #list() {
    const typed = byId("query").value.trim().toLowerCase();
    const among = Object.keys(this.#commands).filter((name) => name.toLowerCase().includes(typed));
    const likely = this.habits.model.suggest({ previous: this.#previous }, Infinity, { among });
    const chances = new Map(likely.map(({ item, probability }) => [item, probability]));
    this.#shown = [...new Set([...chances.keys(), ...among])];
    fill("commands", ...this.#shown.map((name, i) => this.#option(name, i, chances.get(name))));
    fill("no-command", among.length > 0 ? "" : "No command has those letters.");
    this.#select(0);
  }

  #option(name, index, chance) {
    const hint = chance === undefined ? "" : `${percent(chance)} likely`;
    const option = element(
      "div",
      "",
      element("span", "name", name),
      element("span", "figure", hint),
    );
    option.id = `command-${index}`;
    option.role = "option";
    option.addEventListener("click", () => this.#run(name));
    return option;
  }

  #select(index) {
    this.#selected = index;
    const options = [...byId("commands").children];
    for (const [i, option] of options.entries()) option.ariaSelected = String(i === index);
    byId("query").setAttribute("aria-activedescendant", options[index]?.id ?? "");
    options[index]?.scrollIntoView({ block: "nearest" });
  }

  #steer(event) {
    const count = this.#shown.length;
    if (count === 0 || event.isComposing) return;
    if (event.key === "Enter") this.#run(this.#shown[this.#selected]);
    else if (event.key in STEPS) this.#select((this.#selected + STEPS[event.key] + count) % count);
    else return;
    // Otherwise Enter would also press the button that gets the focus back.
    event.preventDefault();
  }

  #run(name) {
    byId("palette").close();
    this.habits.learn({ previous: this.#previous }, name);
    this.#previous = name;
    this.#commands[name]();
    this.#afterRun();
  }
}
