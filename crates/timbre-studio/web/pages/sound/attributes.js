// The slider of each attribute, in its group. Each covers the useful part of the library's range.

import { duration, inUnit, percent } from "../../core/numbers.js";

/** @typedef {import("../../ui/slider.js").SliderSpec} SliderSpec */

/** @type {(label: string, title: string) => SliderSpec} */
const share = (label, title) => ({ label, title, span: [0, 1], format: percent });

/** @type {(label: string, most: number) => SliderSpec} */
const time = (label, most) => ({ label, span: [0, most], warp: "root", format: duration });

/** @type {(label: string) => SliderSpec} */
const rate = (label) => ({ label, span: [1, 16], warp: "log", format: inUnit("Hz") });

/** @type {Record<string, Record<string, SliderSpec>>} */
export const ATTRIBUTES = {
  Spectrum: {
    brightness: {
      label: "Brightness",
      title: "The mean harmonic number, weighted by amplitude",
      span: [1.05, 24],
      warp: "log",
    },
    tristimulus1: share("Fundamental", "Its share of the amplitudes: tristimulus 1"),
    tristimulus2: share("Harmonics 2 to 4", "Their share of the amplitudes: tristimulus 2"),
    odd: share("Odd harmonics", "Their share of the amplitudes, from the third up"),
    irregularity: {
      label: "Irregularity",
      title: "How much neighbouring harmonics differ",
      span: [0, 2],
      warp: "root",
    },
    inharmonicity: {
      label: "Inharmonicity",
      title: "How far the harmonics are stretched apart, as those of a stiff string are",
      span: [0, 0.01],
      warp: "root",
      format: (value) => value.toFixed(5),
    },
  },
  Envelope: {
    attack_secs: time("Attack", 2),
    sustain_secs: time("Sustain", 8),
    release_secs: time("Release", 3),
    decay_db_per_sec: {
      label: "Decay",
      title: "How fast the level falls after the attack",
      span: [-20, 120],
      step: 0.5,
      format: inUnit("dB/s"),
    },
    level_db: { label: "Level", span: [-60, 0], step: 0.5, format: inUnit("dB") },
  },
  "Vibrato and tremolo": {
    vibrato_depth_cents: {
      label: "Vibrato depth",
      span: [0, 200],
      warp: "root",
      format: inUnit("cents"),
    },
    vibrato_rate_hz: rate("Vibrato rate"),
    vibrato_delay_secs: time("Vibrato delay", 3),
    tremolo_depth_db: { label: "Tremolo depth", span: [0, 12], warp: "root", format: inUnit("dB") },
    tremolo_rate_hz: rate("Tremolo rate"),
    tremolo_delay_secs: time("Tremolo delay", 3),
  },
  Noise: {
    noise_db: {
      label: "Breath",
      title: "The noise between the partials",
      span: [-70, 0],
      step: 0.5,
      format: inUnit("dB"),
    },
    shimmer: { ...share("Shimmer", "Random flutter of amplitude"), warp: "root" },
    jitter: { ...share("Jitter", "Random flutter of pitch"), span: [0, 0.1], warp: "root" },
  },
};
