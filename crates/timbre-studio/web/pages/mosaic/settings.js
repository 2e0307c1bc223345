// The settings of a fit. They take effect only when the user fits again, which may take long.

import { counted, duration, signed } from "../../core/numbers.js";
import { menu } from "../../ui/controls.js";
import { group } from "../../ui/layout.js";
import { slider } from "../../ui/slider.js";

/** By the names of `src/pages/mosaic/settings.rs`. */
export const DEFAULTS = {
  feature: "Stft",
  cost: "KullbackLeibler",
  iterations: 20,
  windowSecs: 0.093,
  shiftSemitones: 0,
  repetitionFrames: 3,
  polyphony: 4,
  kernel: "Diagonal",
  kernelLen: 7,
};

/** @typedef {typeof DEFAULTS} Settings */

/** @type {(noun: string) => (count: number) => string} */
const orFree = (noun) => (count) => (count ? counted(count, noun) : "no limit");

/** @param {(changes: Partial<Settings>) => void} change */
export function fitSettings(change) {
  /** @type {((settings: Settings) => void)[]} */
  const setters = [];

  /**
   * @param {keyof Settings} name
   * @param {string} label
   * @param {Record<string, string>} options
   */
  function choose(name, label, options) {
    const control = menu(label, options, (value) =>
      change({ [name]: typeof DEFAULTS[name] === "number" ? Number(value) : value }),
    );
    setters.push((settings) => control.set(String(settings[name])));
    return control;
  }

  /**
   * @param {keyof Settings} name
   * @param {import("../../ui/slider.js").SliderSpec} spec
   */
  function count(name, spec) {
    const control = slider({ step: 1, ...spec }, (value) => change({ [name]: value }));
    setters.push((settings) => control.set(Number(settings[name])));
    return control;
  }

  const windows = Object.fromEntries(
    [0.023, 0.046, 0.093, 0.186].map((secs) => [secs, duration(secs)]),
  );
  const shifts = (/** @type {number} */ most) =>
    most ? `${signed(-most)} to ${signed(most)} semitones` : "none";
  return {
    groups: [
      group(
        "Fit",
        choose("feature", "Compare by", {
          Stft: "Spectrum",
          ConstantQ: "Constant-Q bands",
          Chroma: "Harmony (chroma)",
        }),
        choose("cost", "Cost", { KullbackLeibler: "Kullback-Leibler", Euclidean: "Euclidean" }),
        choose("windowSecs", "Templates of", windows),
        count("shiftSemitones", {
          label: "Shifted copies",
          title: "Pitch-shifted copies give the corpus more pitches",
          span: [0, 12],
          format: shifts,
        }),
        count("iterations", { label: "Iterations", span: [1, 200] }),
      ),
      group(
        "Restrictions",
        count("repetitionFrames", {
          label: "No repeat within",
          span: [0, 30],
          format: orFree("frame"),
        }),
        count("polyphony", { label: "At most at once", span: [0, 30], format: orFree("template") }),
        choose("kernel", "Play runs", {
          Diagonal: "Forwards",
          Reverse: "Backwards",
          Horizontal: "Held",
          Vertical: "All at once",
          Blur: "Blurred",
          None: "No runs",
        }),
        count("kernelLen", { label: "Length of a run", span: [1, 30] }),
      ),
    ],
    /** @param {Settings} settings */
    show(settings) {
      for (const set of setters) set(settings);
    },
  };
}
