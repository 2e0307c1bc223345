// The server's pictures of levels, in colour.

import { make } from "../core/dom.js";
import { hertz, upTo } from "../core/numbers.js";
import { isDark } from "../core/theme.js";

/**
 * A byte for each cell, column by column and from the bottom up.
 * @typedef {{columns: number, rows: number, levels: Uint8Array, topHz: number}} Picture
 */

/**
 * Colours from silence up, in even steps. Lightness runs one way, so they also work in greyscale.
 */
const DARK = palette([0x08090c, 0x1c1642, 0x5b1f70, 0xb03a62, 0xf07f3c, 0xffc56b, 0xfff6d8]);
const LIGHT = palette([0xffffff, 0xfdf0d0, 0xf9c270, 0xec7d3a, 0xb8365a, 0x621c6c, 0x180f38]);

/** @type {WeakMap<Picture, {colours: Uint32Array, canvas: HTMLCanvasElement}>} */
const painted = new WeakMap();

/** @param {number[]} stops */
function palette(stops) {
  const bytes = upTo(256).flatMap((level) => {
    const place = (level / 256) * (stops.length - 1);
    const [from, to] = stops.slice(Math.floor(place));
    const part = (/** @type {number} */ shift) =>
      (1 - (place % 1)) * ((from >> shift) & 255) + (place % 1) * ((to >> shift) & 255);
    return [part(16), part(8), part(0), 255];
  });
  return new Uint32Array(Uint8Array.from(bytes).buffer);
}

/** The pixel for each level. */
export function heatColours() {
  return isDark() ? DARK : LIGHT;
}

/** @param {Picture} picture */
function canvasOf(picture) {
  const colours = heatColours();
  const known = painted.get(picture);
  if (known?.colours === colours) return known.canvas;
  const { columns, rows, levels } = picture;
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  for (let column = 0; column < columns; column += 1) {
    for (let row = 0; row < rows; row += 1) {
      pixels[(rows - 1 - row) * columns + column] = colours[levels[column * rows + row]];
    }
  }
  const canvas = make("canvas", { width: columns, height: rows });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  painted.set(picture, { colours, canvas });
  return canvas;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Picture | undefined} picture
 * @param {readonly number[]} across Where its first column starts and its last ends.
 * @param {readonly number[]} up The same for its rows.
 */
export function drawHeat(pen, picture, [left, right], [bottom, top]) {
  if (picture) pen.drawImage(canvasOf(picture), left, top, right - left, bottom - top);
}

/**
 * @param {Picture} picture
 * @returns {import("./plot.js").Axis}
 */
export function frequencyAxis(picture) {
  return { span: [0, picture.topHz], warp: "root", format: hertz };
}
