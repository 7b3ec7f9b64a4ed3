import { classifier, load } from "kilolearn";

const KEY = "kilolearn-dinner";

export function newModel() {
  return classifier({ budget: "2KiB", names: 512 });
}

/** The model in localStorage, or a new one. Throws if storage is denied or the model damaged. */
export function restore() {
  const stored = localStorage.getItem(KEY);
  if (stored === null) return newModel();
  return load(Uint8Array.from(atob(stored), (character) => character.charCodeAt(0)));
}

export function keep(model) {
  localStorage.setItem(KEY, btoa(String.fromCharCode(...model.save())));
}

export function forget() {
  localStorage.removeItem(KEY);
}
