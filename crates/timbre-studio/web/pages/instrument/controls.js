// The live controls, by the names of `src/live/gesture.rs`.

import { duration, inUnit, percent, short, signed } from "../../core/numbers.js";
import { checkbox } from "../../ui/controls.js";
import { group } from "../../ui/layout.js";
import { slider } from "../../ui/slider.js";

/** @typedef {import("../../ui/slider.js").SliderSpec} SliderSpec */

/** @type {(label: string, initial: number, most?: number) => SliderSpec} */
const share = (label, initial, most = 1) => ({
  label,
  span: [0, most],
  step: 0.01,
  initial,
  format: percent,
});

/** @type {(label: string) => SliderSpec} */
const factor = (label) => ({
  label,
  span: [0.05, 20],
  warp: "log",
  initial: 1,
  format: (value) => `× ${short(value)}`,
});

/**
 * @type {Record<string, Record<string, SliderSpec | string>>} A string is the label of a switch.
 */
const CONTROLS = {
  Tone: {
    morph: share("Morph", 0),
    brightness: {
      label: "Brightness",
      span: [-1, 1],
      step: 0.01,
      initial: 0,
      format: (value) => `${signed(6 * value)} dB/octave`,
    },
    noise: share("Breath and knock", 1, 4),
    attack: factor("Attack"),
    release: factor("Release"),
  },
  Pitch: {
    bend: {
      label: "Bend",
      span: [-12, 12],
      step: 0.1,
      initial: 0,
      format: (value) => `${signed(value)} semitones`,
    },
    vibrato: {
      label: "Vibrato depth",
      span: [0, 200],
      warp: "root",
      initial: 0,
      format: inUnit("cents"),
    },
    vibratoRate: {
      label: "Vibrato rate",
      span: [1, 12],
      step: 0.1,
      initial: 5.5,
      format: inUnit("Hz"),
    },
    portamento: { label: "Glide", span: [0, 2], warp: "root", initial: 0, format: duration },
    legato: "Legato",
  },
  Playing: {
    pedal: "Sustain pedal",
    sostenuto: "Sostenuto pedal",
    volume: share("Level", 1, 4),
    expression: share("Expression", 1),
    pressure: share("Pressure", 0),
    pan: { label: "Pan", span: [-1, 1], step: 0.01, initial: 0, format: signed },
    spread: share("Stereo spread", 0),
  },
};

/** @param {(name: string, value: number) => void} change */
export function liveControls(change) {
  /** @type {Map<string, (value: number, state?: {isDisabled: boolean}) => void>} */
  const setters = new Map();

  /** @param {[string, SliderSpec | string]} entry */
  function control([name, spec]) {
    if (typeof spec !== "string") {
      const { element, set } = slider(spec, (value) => change(name, value));
      setters.set(name, set);
      return element;
    }
    const { element, set } = checkbox(spec, (isOn) => change(name, Number(isOn)));
    setters.set(name, (value) => set(value >= 0.5));
    return element;
  }

  return {
    groups: Object.entries(CONTROLS).map(([title, specs]) =>
      group(title, ...Object.entries(specs).map(control)),
    ),
    /** @type {(name: string, value: number, state?: {isDisabled: boolean}) => void} */
    show: (name, value, state) => setters.get(name)?.(value, state),
  };
}
