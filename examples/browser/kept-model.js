import { notify } from "./elements.js";

/** A model that outlives a reload. Where storage fails it goes on without, and says so. */
export class KeptModel {
  #key;
  #subject;
  #make;
  #load;

  /** `make()` gives a new model, and `load(bytes)` a saved one. `subject` is for notices. */
  constructor({ key, subject, make, load }) {
    this.#key = key;
    this.#subject = subject;
    this.#make = make;
    this.#load = load;
    this.#restore();
    // Fires when another tab has learned, which this one would otherwise overwrite.
    addEventListener("storage", (event) => {
      if (event.key === key || event.key === null) this.#restore();
    });
  }

  learn(...example) {
    this.model.learn(...example);
    this.#withStorage("could not be saved, so a reload will lose them", () =>
      localStorage.setItem(this.#key, btoa(String.fromCharCode(...this.model.save()))),
    );
  }

  forget() {
    this.model = this.#make();
    this.#withStorage("could not be removed", () => localStorage.removeItem(this.#key));
  }

  #restore() {
    this.model = this.#make();
    this.#withStorage("could not be read, so they start afresh", () => {
      const stored = localStorage.getItem(this.#key);
      if (stored === null) return;
      this.model = this.#load(Uint8Array.from(atob(stored), (letter) => letter.charCodeAt(0)));
    });
  }

  #withStorage(trouble, work) {
    try {
      work();
      notify(this.#key, "");
    } catch (error) {
      notify(this.#key, `${this.#subject} ${trouble} (${error.message}).`);
    }
  }
}
