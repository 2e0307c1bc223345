// Messages and progress, which float over the foot of the page.

import { button, iconButton } from "../ui/controls.js";
import { make, part } from "./dom.js";

/** A job that finishes within this time shows no progress bar. */
const QUIET_MS = 300;
const WARNING_MS = 20_000;
const MOST_NOTICES = 4;

/** @type {Map<string, HTMLElement>} */
const notices = new Map();

/** @param {string} text It stays until it is dismissed. */
export function showError(text) {
  notify(text, "alert");
}

/** @param {string[]} texts */
export function showWarnings(texts) {
  const more = texts.length > 2 ? [`There are ${texts.length - 2} more warnings`] : [];
  for (const text of [...texts.slice(0, 2), ...more]) {
    notify(text, "status");
    setTimeout(() => dismiss(text), WARNING_MS);
  }
}

/**
 * @param {string} text
 * @param {"alert" | "status"} role
 */
function notify(text, role) {
  if (notices.has(text)) return;
  const close = iconButton("close", "Dismiss", () => dismiss(text));
  const notice = make("div", { class: "notice", role }, make("span", {}, sentence(text)), close);
  notices.set(text, notice);
  part(".status").append(notice);
  [...notices.keys()].slice(0, -MOST_NOTICES).forEach(dismiss);
}

/** @param {string} text */
export function dismiss(text) {
  notices.get(text)?.remove();
  notices.delete(text);
}

/** @param {string} text A message of the library, which may start with the name of a file. */
function sentence(text) {
  const start = /^[a-z]+ [^:]*$/.test(text) ? text[0].toUpperCase() : text.slice(0, 1);
  return start + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");
}

/**
 * @param {string} label
 * @param {() => void} cancel
 */
export function showProgress(label, cancel) {
  const bar = make("progress", { "aria-label": label });
  const notice = make(
    "div",
    { class: "notice", role: "status" },
    label,
    bar,
    button("Cancel", cancel),
  );
  const timer = setTimeout(() => part(".status").prepend(notice), QUIET_MS);
  return {
    /** @param {number} share */
    set(share) {
      bar.value = share;
    },
    remove() {
      clearTimeout(timer);
      notice.remove();
    },
  };
}
