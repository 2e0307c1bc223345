// The lists beside a landscape: its landmarks, and the parameters of one place.

import { make } from "../../core/dom.js";
import { short } from "../../core/numbers.js";
import { button, iconButton } from "../../ui/controls.js";

/** The units that end the names of parameters. The longer of two that end alike comes first. */
const UNITS = Object.entries({
  _ns_per_m: "N·s/m",
  _s_per_m: "s/m",
  _n_per_m: "N/m",
  _m_per_s: "m/s",
  _hz: "Hz",
  _secs: "s",
  _kg: "kg",
  _n: "N",
});

/** @param {Record<string, number>} parameters */
export function parameterRows(parameters) {
  return Object.entries(parameters).flatMap(([name, value]) => {
    const [ending, unit] = UNITS.find(([one]) => name.endsWith(one)) ?? ["", ""];
    const words = name.slice(0, name.length - ending.length).replaceAll("_", " ");
    const number =
      Math.abs(value) >= 1e5 ? value.toExponential(1).replace("e+", "e") : short(value);
    return [make("dt", {}, words), make("dd", {}, `${number} ${unit}`)];
  });
}

/**
 * @param {import("./map.js").Landscape} landscape
 * @param {(place: number[]) => void} hear
 * @param {(index: number) => void} remove
 */
export function landmarkRows({ landmarks }, hear, remove) {
  return landmarks.map(({ name, position }, index) => {
    const play = button(name, () => hear(position), {
      class: "name",
      "aria-label": `Hear ${name}`,
    });
    const cross = iconButton("close", `Delete ${name}`, () => remove(index));
    cross.disabled = landmarks.length === 1;
    return make("li", { class: "row" }, play, cross);
  });
}
