// Buttons, menus and switches. Each is the browser's own element, with a name.

import { make } from "../core/dom.js";
import { icon } from "./icons.js";

/**
 * @template Value
 * @typedef {{element: HTMLElement, set: (value: Value) => void}} Control
 */

/**
 * @param {string} label
 * @param {(event: MouseEvent) => void} act
 * @param {Record<string, string>} attributes
 */
export function button(label, act, attributes = {}) {
  const element = make("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", act);
  return element;
}

/**
 * @param {import("./icons.js").IconName} name
 * @param {string} label
 * @param {() => void} act
 */
export function iconButton(name, label, act) {
  const element = button("", act, { class: "icon", "aria-label": label, title: label });
  element.append(icon(name));
  return element;
}

/**
 * @param {string} label
 * @param {(isOn: boolean) => void} change
 * @returns {Control<boolean>}
 */
export function checkbox(label, change) {
  const input = make("input", { type: "checkbox" });
  input.addEventListener("change", () => change(input.checked));
  return {
    element: make("label", { class: "check" }, input, label),
    set(isOn) {
      input.checked = isOn;
    },
  };
}

/**
 * @param {string} label
 * @param {Record<string, string>} options The text of each value.
 * @param {(value: string) => void} change
 */
export function menu(label, options, change) {
  const select = make("select", { "aria-label": label });
  select.append(...Object.entries(options).map(([value, text]) => new Option(text, value)));
  select.addEventListener("change", () => change(select.value));
  return {
    element: make("label", { class: "field" }, label, select),
    select,
    /** @param {string} value */
    set(value) {
      select.value = value;
    },
  };
}

/**
 * A row of choices, of which one is taken.
 * @param {string} label
 * @param {Record<string, string>} options The text of each value.
 * @param {(value: string) => void} change
 */
export function choices(label, options, change) {
  const inputs = Object.keys(options).map((value) =>
    make("input", { type: "radio", name: label, value }),
  );
  for (const input of inputs) input.addEventListener("change", () => change(input.value));
  const labels = inputs.map((input) => make("label", {}, input, options[input.value]));
  return {
    element: make("div", { class: "choices", role: "radiogroup", "aria-label": label }, ...labels),
    inputs,
    /** @param {string} value */
    set(value) {
      for (const input of inputs) input.checked = input.value === value;
    },
  };
}
