// How the waveform and the pitch track are drawn.

import { clamp, hertz, keyOf, noteName, peak } from "../../core/numbers.js";
import { colour } from "../../core/theme.js";
import { caption, faded, line } from "../../ui/plot.js";
import { SEGMENTS } from "./splits.js";

/** @typedef {import("../../ui/scale.js").Scale} Scale */
/** @typedef {import("./state.js").Description} Description */

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Scale} x
 * @param {Scale} y
 * @param {import("../../audio/output.js").Sound} sound
 */
export function drawWaveform(pen, x, y, { samples, rateHz }) {
  const [left, right] = x.ends;
  const [first, last] = x.span.map((secs) =>
    Math.min(Math.floor(secs * rateHz), samples.length - 1),
  );
  if (last - first < 8 * (right - left)) {
    const point = (/** @type {number} */ index) => [
      x.at((first + index) / rateHz),
      y.at(samples[first + index]),
    ];
    line(pen, last - first + 1, point, "second", 1.2);
    return;
  }
  // Steps of about 10 ms, one period of a low note, stop the outline aliasing against the pixels.
  const step = clamp(x.at(0.01) - x.at(0), 1, 6);
  /** @type {number[][]} */
  const outline = [];
  for (let column = left, index = first; column < right && index < last; column += step) {
    let [low, high] = [0, 0];
    for (const end = Math.min(x.value(column + step) * rateHz, last); index < end; index += 1) {
      low = Math.min(low, samples[index]);
      high = Math.max(high, samples[index]);
    }
    outline.push([column + step / 2, y.at(high) - 0.5, y.at(low) + 0.5]);
  }
  pen.beginPath();
  for (const [at, top] of outline) pen.lineTo(at, top);
  for (const [at, , bottom] of outline.reverse()) pen.lineTo(at, bottom);
  pen.fillStyle = colour("second");
  faded(pen, 0.45, () => pen.fill());
}

/**
 * The envelope is scaled to the waveform, whose peaks are those of all partials together.
 * @param {CanvasRenderingContext2D} pen
 * @param {Scale} x
 * @param {Scale} y
 * @param {NonNullable<Description["envelope"]>} envelope
 * @param {number} top
 */
export function drawEnvelope(pen, x, y, { outline, secs, splitSecs }, top) {
  const gain = top / peak(outline);
  const point = (/** @type {number} */ index) => [
    x.at((secs * index) / (outline.length - 1)),
    y.at(gain * outline[index]),
  ];
  line(pen, outline.length, point, "accent");
  SEGMENTS.forEach(({ name }, index) => {
    const [from, to] = [x.at(splitSecs[index]), x.at(splitSecs[index + 1])];
    const width = pen.measureText(name).width + 10;
    if (to - from > width + 4)
      caption(pen, name, (from + to - width) / 2, y.ends[0] - 20, "accent");
  });
}

/**
 * The axis spans at least two semitones, and leaves out the few frames that stray furthest.
 * @param {Description["pitch"] | undefined} pitch
 * @returns {import("../../ui/plot.js").Axis}
 */
export function pitchAxis(pitch) {
  const sorted = voiced(pitch);
  if (sorted.length === 0) return { span: [100, 1000], warp: "log", format: hertz };
  const [low, high] = [0.02, 0.98].map((share) => sorted[Math.floor(share * sorted.length)]);
  const margin = Math.max(1.06, (high / low) ** 0.25);
  return { span: [low / margin, high * margin], warp: "log", format: hertz };
}

/** @param {Description["pitch"] | undefined} pitch */
function voiced(pitch) {
  return pitch?.hz.filter((hz) => hz > 0).sort() ?? [];
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Scale} x
 * @param {Scale} y
 * @param {Description["pitch"]} pitch
 */
export function drawPitch(pen, x, y, pitch) {
  const { hz, hopSecs } = pitch;
  line(
    pen,
    hz.length,
    (index) => (hz[index] > 0 ? [x.at(index * hopSecs), y.at(hz[index])] : undefined),
    "second",
    2,
  );
  const sorted = voiced(pitch);
  const middle = sorted[sorted.length >> 1];
  const text = middle
    ? `Median ${hertz(middle)}, ${noteName(Math.round(keyOf(middle)))}`
    : "No pitch";
  caption(pen, text, x.ends[1] - pen.measureText(text).width - 14, 4, "muted");
}
