// Numbers, and how they are written.

const NOTE_NAMES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(count: number) => number[]} */
export const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** @param {Iterable<number>} values */
export function peak(values) {
  let most = 0;
  for (const value of values) most = Math.max(most, Math.abs(value));
  return most;
}

/** @type {(value: number, digits?: number) => string} */
export const short = (value, digits = 3) =>
  String(Number(value.toPrecision(digits))).replace("-", "−");

/** @type {(value: number) => string} */
export const signed = (value) => (value > 0 ? "+" : "") + short(value);

/** @type {(unit: string) => (value: number) => string} */
export const inUnit = (unit) => (value) => `${short(value)} ${unit}`;

/** @type {(share: number) => string} */
export const percent = (share) => `${short(100 * share, share < 0.1 ? 2 : 3)}%`;

/** @type {(hz: number) => string} */
export const hertz = (hz) => (hz < 1000 ? `${short(hz, 4)} Hz` : `${short(hz / 1000, 4)} kHz`);

/** @type {(secs: number) => string} */
export const duration = (secs) => (secs < 1 ? `${Math.round(1000 * secs)} ms` : `${short(secs)} s`);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(hz: number) => number} */
export const keyOf = (hz) => 69 + 12 * Math.log2(hz / 440);

/** @type {(key: number) => number} */
export const hzOf = (key) => 440 * 2 ** ((key - 69) / 12);

/** @type {(key: number) => string} */
export const noteName = (key) => `${NOTE_NAMES.at(key % 12)}${Math.floor(key / 12) - 1}`;
