// The parts of a page: a stage with its toolbar, and a panel of settings beside it.

import { make } from "../core/dom.js";

/** @typedef {HTMLElement | {element: HTMLElement}} Part */

/**
 * @typedef {object} Page
 * @property {HTMLElement} element It is in the document only while the page is shown.
 * @property {() => void} enter
 * @property {() => void} leave
 * @property {(item: import("../core/shelf.js").Item) => void} open Opens a file of a kind that the
 *   page accepts.
 * @property {{undo: () => void, redo: () => void}} [editor]
 * @property {() => void} [onSpace]
 */

/** @param {Part[]} parts */
export function elements(parts) {
  return parts.map((one) => (one instanceof HTMLElement ? one : one.element));
}

/**
 * @param {string} className
 * @param {Part[]} parts
 */
export function box(className, ...parts) {
  return make("div", { class: className }, ...elements(parts));
}

/**
 * @param {string} title
 * @param {Part[]} parts
 */
export function group(title, ...parts) {
  const heading = make("h2", {}, title);
  return make(
    "div",
    { class: "group", role: "group", "aria-label": title },
    heading,
    ...elements(parts),
  );
}

/** @param {string} text */
export function hint(text = "") {
  return make("p", { class: "hint" }, text);
}

/** @param {{left?: Part[], right?: Part[], stage: Part[], groups: Part[], saves: Part[]}} parts */
export function layout({ left = [], right = [], stage, groups, saves }) {
  const toolbar = left.length > 0 ? [box("toolbar", ...left, box("spacer"), ...right)] : [];
  const footer = make("footer", {}, ...elements(saves));
  const panel = make("aside", { "aria-label": "Settings" }, box("groups", ...groups), footer);
  return box("page", box("stage", ...toolbar, ...stage), panel);
}
