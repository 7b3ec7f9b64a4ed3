const notices = new Map();

export function byId(id) {
  return document.getElementById(id);
}

/** Children are nodes or plain text, never markup. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function fill(id, ...children) {
  byId(id).replaceChildren(...children);
}

export function percent(share) {
  return `${Math.round(100 * share)}%`;
}

/** Each source has one notice, which an empty message takes away. */
export function notify(source, message) {
  fill("notice", [...notices.set(source, message).values()].filter(Boolean).join(" "));
}
