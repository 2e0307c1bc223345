// The settings of the Sound page.

import { percent, short, signed } from "../../core/numbers.js";
import { SOUNDS } from "../../core/shelf.js";
import { checkbox } from "../../ui/controls.js";
import { group } from "../../ui/layout.js";
import { picker } from "../../ui/picker.js";
import { slider } from "../../ui/slider.js";
import { ATTRIBUTES } from "./attributes.js";

/** @typedef {import("./state.js").State} State */

/** @type {Record<"semitones" | "cents" | "length" | "morph", import("../../ui/slider.js").SliderSpec>} */
const SLIDERS = {
  semitones: {
    label: "Pitch",
    span: [-24, 24],
    step: 1,
    initial: 0,
    format: (value) => `${signed(value)} semitones`,
  },
  cents: {
    label: "Fine tuning",
    span: [-50, 50],
    step: 1,
    initial: 0,
    format: (value) => `${signed(value)} cents`,
  },
  length: {
    label: "Length",
    span: [0.25, 4],
    warp: "log",
    initial: 1,
    format: (value) => `× ${short(value)}`,
  },
  morph: { label: "Morph", span: [0, 1], step: 0.01, initial: 0, format: percent },
};

/**
 * @param {object} actions
 * @param {(id: number) => void} actions.open
 * @param {(changes: Partial<State>, gesture?: string) => void} actions.edit
 * @param {(name: string, value?: number) => void} actions.setAttribute With no value, it resets the
 *   attribute.
 */
export function panel({ open, edit, setAttribute }) {
  const sound = picker("Sound", SOUNDS, open);
  const toward = picker(
    "Morph to",
    SOUNDS,
    (id) => edit({ toward: id, morph: id ? 0.5 : 0 }),
    "Nothing",
  );
  const formants = checkbox("Keep the formants in place", (keepsFormants) =>
    edit({ keepsFormants }),
  );
  const [semitones, cents, length, morph] = Object.entries(SLIDERS).map(([name, spec]) =>
    slider(spec, (value) => edit({ [name]: value }, name)),
  );
  const attributes = Object.entries(ATTRIBUTES).map(([title, specs]) => ({
    title,
    sliders: Object.entries(specs).map(([name, spec]) => ({
      name,
      ...slider(
        spec,
        (value) => setAttribute(name, value),
        () => setAttribute(name),
      ),
    })),
  }));

  return {
    groups: [
      group("Sounds", sound, toward, morph),
      group("Pitch and length", semitones, cents, formants, length),
      ...attributes.map(({ title, sliders }) => group(title, ...sliders)),
    ],
    /**
     * @param {State} state
     * @param {Record<string, number>} measured What a slider shows until it is moved.
     * @param {string[]} fixed
     */
    show(state, measured, fixed) {
      sound.set(state.sound);
      toward.set(state.toward);
      morph.set(state.morph, { isDisabled: !state.toward });
      semitones.set(state.semitones);
      cents.set(state.cents);
      formants.set(state.keepsFormants);
      length.set(state.length);
      for (const { name, set } of attributes.flatMap(({ sliders }) => sliders)) {
        const isDisabled = fixed.includes(name);
        const isChanged = name in state.settings && !isDisabled;
        set(isChanged ? state.settings[name] : measured[name], { isChanged, isDisabled });
      }
    },
  };
}
