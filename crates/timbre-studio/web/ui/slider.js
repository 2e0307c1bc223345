// A slider with its name, its value as text, and a reset button.

import { make } from "../core/dom.js";
import { clamp, short } from "../core/numbers.js";
import { iconButton } from "./controls.js";
import { Scale } from "./scale.js";

/** The number of steps for a slider that sets no `step`. */
const STEPS = 200;

/**
 * @typedef {object} SliderSpec
 * @property {string} label
 * @property {[number, number]} span
 * @property {number} [step] Only for a linear one.
 * @property {import("./scale.js").Warp} [warp]
 * @property {number} [initial] What it is reset to. The coloured part of its track starts there.
 * @property {(value: number) => string} [format]
 * @property {string} [title] The tooltip.
 * @property {string} [name] For a screen reader, where the label does not say enough.
 */

/**
 * @param {SliderSpec} spec
 * @param {(value: number) => void} change
 * @param {() => void} [reset] By default it changes to the initial value.
 */
export function slider(spec, change, reset) {
  const { label, span, step, initial, format = short, name = label } = spec;
  const [min, max] = step ? span : [0, STEPS];
  const scale = new Scale(span, [min, max], spec.warp);
  const input = make("input", { type: "range", min, max, step, "aria-label": name });
  const text = make("span", { class: "value", "aria-hidden": "true" });
  const back = iconButton("reset", `Reset ${name}`, () => {
    input.focus();
    if (reset) reset();
    else move(initial ?? span[0]);
  });
  const caption = make("span", { "aria-hidden": "true" }, label);
  const element = make("div", { class: "slider", title: spec.title }, caption, text, input, back);

  /**
   * @param {number | undefined} value Undefined where there is none yet.
   * @param {{isChanged?: boolean, isDisabled?: boolean}} state
   */
  function set(
    value,
    { isChanged = initial !== undefined && value !== initial, isDisabled = false } = {},
  ) {
    const position = (/** @type {number} */ at) => scale.at(clamp(at, ...span));
    const shares = [initial ?? span[0], value ?? span[0]].map(
      (at) => (position(at) - min) / (max - min),
    );
    input.value = String(position(value ?? span[0]));
    input.disabled = isDisabled;
    input.style.setProperty("--from", `${100 * Math.min(...shares)}%`);
    input.style.setProperty("--to", `${100 * Math.max(...shares)}%`);
    text.textContent = value === undefined ? "–" : format(value);
    input.ariaValueText = value === undefined ? "none" : format(value);
    element.classList.toggle("changed", isChanged);
    back.hidden = !isChanged;
  }

  /** @param {number} value */
  function move(value) {
    set(value);
    change(value);
  }

  input.addEventListener("input", () => {
    move(step ? input.valueAsNumber : clamp(scale.value(input.valueAsNumber), ...span));
  });
  set(initial);
  return { element, set };
}
