// Making elements. A string always becomes text, so no name can turn into markup.

/** @typedef {Node | string} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | undefined>} attributes
 * @param {Child[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Record<string, string | number | boolean | undefined>} attributes Undefined removes one.
 */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
}

/** @param {string} selector Selects an element of index.html. */
export function part(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * Follows the main button of a pointer from its press to its release.
 * @param {HTMLElement} element
 * @param {(press: PointerEvent) => {move?: (event: PointerEvent) => void, end?: () => void}} start
 */
export function onDrag(element, start) {
  element.addEventListener("pointerdown", (press) => {
    if (press.button !== 0) return;
    press.stopPropagation();
    element.setPointerCapture(press.pointerId);
    const { move, end } = start(press);
    const listeners = new AbortController();
    /** @type {(name: "pointermove" | "pointerup" | "pointercancel", act: typeof move) => void} */
    const follow = (name, act) =>
      element.addEventListener(
        name,
        (event) => event.pointerId === press.pointerId && act?.(event),
        {
          signal: listeners.signal,
        },
      );
    const finish = () => {
      listeners.abort();
      end?.();
    };
    follow("pointermove", move);
    follow("pointerup", finish);
    follow("pointercancel", finish);
  });
}

/**
 * @param {HTMLElement} element
 * @param {Record<string, (event: KeyboardEvent) => void>} actions By the name of the key.
 */
export function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || isShortcut(event)) return;
    event.preventDefault();
    event.stopPropagation();
    actions[event.key](event);
  });
}

/**
 * The actions of the four arrow keys, for {@link onKeys}.
 * @param {(right: number, up: number, event: KeyboardEvent) => void} move Each step is -1, 0 or 1.
 * @returns {Record<string, (event: KeyboardEvent) => void>}
 */
export function arrows(move) {
  return {
    ArrowLeft: (event) => move(-1, 0, event),
    ArrowRight: (event) => move(1, 0, event),
    ArrowDown: (event) => move(0, -1, event),
    ArrowUp: (event) => move(0, 1, event),
  };
}

/** @param {KeyboardEvent} event */
export function isShortcut(event) {
  return event.ctrlKey || event.metaKey || event.altKey;
}
