// The spectrum of what is played, which rises from the keys as time passes.

import { make } from "../../core/dom.js";
import { clamp, hzOf, short } from "../../core/numbers.js";
import { theme } from "../../core/theme.js";
import { heatColours } from "../../ui/heat.js";
import { Plot } from "../../ui/plot.js";
import { KEY_SPAN } from "./keyboard.js";

const COLUMNS = 6 * (KEY_SPAN[1] - KEY_SPAN[0]);
const ROWS = 150;
const ROW_MS = 40;

/** The levels that get the first colour and the last, as an analyser measures them. */
const SPAN_DB = [-95, -25];

export class Waterfall {
  #image = new ImageData(COLUMNS, ROWS);
  #levels = new Uint8Array(COLUMNS * ROWS);
  #canvas = make("canvas", { width: COLUMNS, height: ROWS });
  #timer = 0;
  #plot = new Plot({
    label: "The spectrum of what is played",
    title: "What you played, and its partials",
    axes: () => ({
      x: { span: KEY_SPAN, format: null, marks: [] },
      y: {
        span: [0, (ROWS * ROW_MS) / 1000],
        marks: [0, 2, 4],
        format: (secs) => (secs ? `${short(secs)} s ago` : "now"),
      },
    }),
    paint: (pen, x, y) =>
      pen.drawImage(this.#canvas, x.ends[0], 0, x.ends[1] - x.ends[0], y.ends[0]),
  });
  element = this.#plot.element;

  constructor() {
    theme.addEventListener("change", () => this.#colour());
  }

  /** @param {import("../../audio/live.js").Live} live */
  start(live) {
    this.#timer = setInterval(() => live.analyser && this.#addRow(live.analyser), ROW_MS);
  }

  stop() {
    clearInterval(this.#timer);
  }

  /** @param {AnalyserNode} analyser */
  #addRow(analyser) {
    const spectrum = new Float32Array(analyser.frequencyBinCount);
    analyser.getFloatFrequencyData(spectrum);
    // With nothing to show, skip the drawing and leave the CPU to the audio.
    if (!spectrum.some((db) => db > SPAN_DB[0]) && !this.#levels.some(Boolean)) return;
    const bin = (/** @type {number} */ column) =>
      (hzOf(KEY_SPAN[0] + column / 6) * analyser.fftSize) / analyser.context.sampleRate;
    this.#levels.copyWithin(0, COLUMNS);
    for (let column = 0; column < COLUMNS; column += 1) {
      const [at, end] = [bin(column), bin(column + 1)];
      const [below, above] = [0, 1].map((next) => Math.max(spectrum[Math.floor(at) + next], -200));
      const within = spectrum.subarray(Math.ceil(at), Math.ceil(end));
      const db = Math.max(below + (at % 1) * (above - below), ...within);
      const share = (db - SPAN_DB[0]) / (SPAN_DB[1] - SPAN_DB[0]);
      this.#levels[(ROWS - 1) * COLUMNS + column] = 255 * clamp(share, 0, 1);
    }
    this.#colour();
  }

  #colour() {
    const [pixels, colours] = [new Uint32Array(this.#image.data.buffer), heatColours()];
    for (let index = 0; index < pixels.length; index += 1)
      pixels[index] = colours[this.#levels[index]];
    this.#canvas.getContext("2d")?.putImageData(this.#image, 0, 0);
    this.#plot.redraw();
  }
}
