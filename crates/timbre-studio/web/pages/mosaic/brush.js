// Strokes on the activations, with a pointer or with the keys.

import { arrows, make, onDrag, onKeys, setAttributes } from "../../core/dom.js";
import { clamp, short } from "../../core/numbers.js";
import { colour } from "../../core/theme.js";
import { dot, faded, line } from "../../ui/plot.js";

/** @typedef {{frames: number, templates: number, hopSecs: number}} Shape */
/** @typedef {[number, number]} Cell A frame and a template. */

/** The arrows move the brush by this share of the picture, or with Shift by one cell. */
const KEY_SHARE = 0.025;

export class Brush {
  tool = "draw";
  size = 1;
  strength = 0.7;
  /** @type {Cell[]} The stroke so far. It stays visible until the server's new picture arrives. */
  #cells = [];
  #isDown = false;
  /** @type {Cell} */
  #cursor = [0, 0];
  #plot;
  #shape;
  #finish;

  /**
   * @param {import("../../ui/plot.js").Plot} plot
   * @param {() => Shape} shape
   * @param {(cells: Cell[]) => void} finish
   */
  constructor(plot, shape, finish) {
    this.#plot = plot;
    this.#shape = shape;
    this.#finish = finish;
    const label = "Activations. The arrows move the brush, and Enter puts it down or lifts it";
    setAttributes(plot.element, {
      role: "application",
      tabindex: 0,
      "aria-label": label,
      class: "plot touchable",
    });
    const spoken = plot.element.appendChild(
      make("span", { class: "unseen", "aria-live": "polite" }),
    );
    const follow = (/** @type {MouseEvent} */ event) => {
      const [secs, template] = plot.locate(event);
      this.#moveTo(secs / shape().hopSecs, template - 0.5);
    };
    onDrag(plot.element, (press) => {
      this.#isDown = false;
      follow(press);
      this.#toggle();
      return { move: follow, end: () => this.#isDown && this.#toggle() };
    });
    onKeys(plot.element, {
      ...arrows((right, up, { shiftKey }) => {
        const [across, high] = [shape().frames, shape().templates].map((cells) =>
          shiftKey ? 1 : Math.ceil(KEY_SHARE * cells),
        );
        this.#moveTo(this.#cursor[0] + right * across, this.#cursor[1] + up * high);
        spoken.textContent = `${short(this.#cursor[0] * shape().hopSecs)} s, template ${this.#cursor[1]}`;
      }),
      Enter: () => this.#toggle(),
      Escape: () => {
        this.#isDown = false;
        this.settle();
      },
    });
    for (const name of ["focus", "blur"]) plot.element.addEventListener(name, () => plot.redraw());
  }

  /** Forgets the last stroke, unless another has begun. */
  settle() {
    if (!this.#isDown) this.#cells = [];
    this.#plot.redraw();
  }

  #toggle() {
    this.#isDown = !this.#isDown;
    if (this.#isDown) this.#cells = [this.#cursor];
    else this.#finish(this.#cells);
    this.#plot.redraw();
  }

  /**
   * @param {number} frame
   * @param {number} template
   */
  #moveTo(frame, template) {
    const { frames, templates } = this.#shape();
    /** @type {Cell} */
    const cell = [
      clamp(Math.round(frame), 0, frames - 1),
      clamp(Math.round(template), 0, templates - 1),
    ];
    if (this.#isDown && String(cell) !== String(this.#cursor)) this.#cells.push(cell);
    this.#cursor = cell;
    this.#plot.redraw();
  }

  /** @type {import("../../ui/plot.js").PlotSpec["paint"]} */
  paint(pen, x, y) {
    const point = (/** @type {Cell} */ [frame, template]) => [
      x.at(frame * this.#shape().hopSecs),
      y.at(template + 0.5),
    ];
    const cells = this.#cells;
    if (this.tool === "remove" && cells.length > 0) {
      shadeTemplates(pen, x, y, [spanOf(cells)]);
    } else {
      pen.lineCap = "round";
      const width = Math.max(this.size * (y.at(0) - y.at(1)), 2);
      faded(pen, 0.7, () =>
        line(
          pen,
          cells.length,
          (index) => point(cells[index]),
          this.tool === "draw" ? "second" : "edge",
          width,
        ),
      );
    }
    if (this.#plot.element.matches(":focus-visible")) dot(pen, point(this.#cursor), 4, "second");
  }
}

/**
 * The first and the last template that a stroke touches.
 * @param {Cell[]} cells
 */
export function spanOf(cells) {
  const templates = cells.map(([, template]) => template);
  return [Math.min(...templates), Math.max(...templates)];
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {import("../../ui/scale.js").Scale} x
 * @param {import("../../ui/scale.js").Scale} y
 * @param {number[][]} spans
 */
export function shadeTemplates(pen, x, y, spans) {
  faded(pen, 0.55, () => {
    pen.fillStyle = colour("edge");
    for (const [low, high] of spans)
      pen.fillRect(x.ends[0], y.at(high + 1), x.ends[1], y.at(low) - y.at(high + 1));
  });
}
