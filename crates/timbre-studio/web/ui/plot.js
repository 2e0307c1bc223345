// A canvas with axes, which follows its size and the theme.

import { make } from "../core/dom.js";
import { clamp, short } from "../core/numbers.js";
import { colour, theme } from "../core/theme.js";
import { Scale } from "./scale.js";

/** The room for the labels of the axes. It is fixed, so that stacked plots line up in time. */
const LEFT = 58;
const BOTTOM = 20;

export const FONT = "11px system-ui, sans-serif";

/**
 * @typedef {object} Axis
 * @property {readonly number[]} span
 * @property {import("./scale.js").Warp} [warp]
 * @property {((value: number) => string) | null} [format] With the unit. With null there are no
 *   labels.
 * @property {number[]} [marks]
 * @property {number} [room] The width of the labels, on the left.
 */

/**
 * @typedef {object} PlotSpec
 * @property {string} label For a screen reader.
 * @property {string} [title] It is written in a corner.
 * @property {(width: number, height: number) => {x: Axis, y: Axis} | undefined} axes Undefined
 *   while it is empty.
 * @property {(pen: CanvasRenderingContext2D, x: Scale, y: Scale) => void} paint
 * @property {() => void} [onResize]
 */

export class Plot {
  #spec;
  #frame = 0;
  x = new Scale([0, 1], [0, 1]);
  y = this.x;

  /** @param {PlotSpec} spec */
  constructor(spec) {
    this.#spec = spec;
    this.canvas = make("canvas", { role: "img", "aria-label": spec.label });
    this.element = make("div", { class: "plot" }, this.canvas);
    new ResizeObserver(() => {
      this.#draw();
      if (this.element.isConnected) spec.onResize?.();
    }).observe(this.element);
    theme.addEventListener("change", () => this.redraw());
  }

  /** The size of the area within the axes, in device pixels. */
  get size() {
    const side = (/** @type {Scale} */ { ends }) => Math.abs(ends[1] - ends[0]) * devicePixelRatio;
    const [columns, rows] = [this.x, this.y].map((scale) =>
      clamp(Math.round(side(scale)), 1, 4096),
    );
    return { columns, rows };
  }

  redraw() {
    this.#frame ||= requestAnimationFrame(() => this.#draw());
  }

  /**
   * The values under a pointer, clamped to the axes.
   * @param {MouseEvent} event
   * @returns {[number, number]}
   */
  locate({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    /** @type {(scale: Scale, position: number) => number} */
    const value = (scale, position) => clamp(scale.value(position), scale.span[0], scale.span[1]);
    return [value(this.x, clientX - left), value(this.y, clientY - top)];
  }

  #draw() {
    this.#frame = 0;
    const { clientWidth: width, clientHeight: height } = this.element;
    const pen = this.canvas.getContext("2d");
    if (!pen || width === 0 || height === 0) return;
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = FONT;
    pen.lineJoin = "round";
    pen.fillStyle = colour("page");
    pen.fillRect(0, 0, width, height);

    const axes = this.#spec.axes(width - LEFT, height - BOTTOM);
    const left = axes?.y.room ?? LEFT;
    const bottom = height - (axes?.x.format === null ? 0 : BOTTOM);
    this.x = new Scale(axes?.x.span ?? [0, 1], [left, width], axes?.x.warp);
    this.y = new Scale(axes?.y.span ?? [0, 1], [bottom, 0], axes?.y.warp);
    const area = new Path2D();
    area.roundRect(left + 0.5, 0.5, width - left - 1, bottom - 1, 4);
    pen.fillStyle = colour("plot");
    pen.fill(area);
    if (axes) {
      this.#drawAxes(pen, axes);
      pen.save();
      pen.clip(area);
      this.#spec.paint(pen, this.x, this.y);
      pen.restore();
    }
    pen.strokeStyle = colour("line");
    pen.stroke(area);
    if (this.#spec.title) caption(pen, this.#spec.title, left + 4, 4);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {{x: Axis, y: Axis}} axes
   */
  #drawAxes(pen, axes) {
    const [[left, right], [bottom]] = [this.x.ends, this.y.ends];
    const grid = new Path2D();
    pen.fillStyle = colour("muted");
    pen.textBaseline = "middle";
    pen.textAlign = "center";
    for (const mark of axes.x.marks ?? this.x.marks(60)) {
      const [at, text] = [this.x.at(mark), label(axes.x, mark)];
      const half = pen.measureText(text).width / 2;
      grid.rect(Math.round(at), 0, 1, bottom);
      pen.fillText(text, clamp(at, half, right - half), bottom + 12);
    }
    pen.textAlign = "right";
    for (const mark of axes.y.marks ?? this.y.marks(Math.max(19, bottom / 9))) {
      const at = this.y.at(mark);
      grid.rect(left, Math.round(at), right - left, 1);
      pen.fillText(label(axes.y, mark), left - 6, clamp(at, 6, bottom - 5));
    }
    faded(pen, 0.45, () => {
      pen.fillStyle = colour("line");
      pen.fill(grid);
    });
  }
}

/** @type {(axis: Axis, value: number) => string} */
const label = ({ format = short }, value) => format?.(value) ?? "";

/**
 * Text that can be read over any picture.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} left
 * @param {number} top
 */
export function caption(pen, text, left, top, ink = "text") {
  faded(pen, 0.8, () => {
    pen.fillStyle = colour("plot");
    pen.beginPath();
    pen.roundRect(left, top, pen.measureText(text).width + 10, 17, 3);
    pen.fill();
  });
  pen.fillStyle = colour(ink);
  pen.textAlign = "left";
  pen.textBaseline = "middle";
  pen.fillText(text, left + 5, top + 9);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} alpha
 * @param {() => void} paint
 */
export function faded(pen, alpha, paint) {
  pen.save();
  pen.globalAlpha = alpha;
  paint();
  pen.restore();
}

/**
 * A line through `count` points, with a gap at each that is undefined.
 * @param {CanvasRenderingContext2D} pen
 * @param {number} count
 * @param {(index: number) => readonly number[] | undefined} point
 * @param {string} ink The name of a colour.
 */
export function line(pen, count, point, ink, width = 1.5) {
  pen.beginPath();
  for (let index = 0, isDown = false; index < count; index += 1) {
    const at = point(index);
    if (at) pen[isDown ? "lineTo" : "moveTo"](at[0], at[1]);
    isDown = at !== undefined;
  }
  pen.strokeStyle = colour(ink);
  pen.lineWidth = width;
  pen.stroke();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {readonly number[]} centre
 * @param {number} radius
 * @param {string} ink The name of a colour.
 */
export function dot(pen, [x, y], radius, ink) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour(ink);
  pen.fill();
}
