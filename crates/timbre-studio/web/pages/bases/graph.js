// The weights of one basis over the harmonics, to drag one by one or together.

import { arrows, make, onDrag, onKeys, setAttributes } from "../../core/dom.js";
import { clamp, peak, percent, short, upTo } from "../../core/numbers.js";
import { colour } from "../../core/theme.js";
import { button } from "../../ui/controls.js";
import { box } from "../../ui/layout.js";
import { dot, faded, line, Plot } from "../../ui/plot.js";

/**
 * @typedef {object} Basis
 * @property {number[]} shape
 * @property {number} explained The share of the variance that this and earlier bases explain.
 * @property {number[]} given The note's own weights, from the first harmonic on.
 * @property {number[]} weights Those that are heard.
 * @property {number[]} lowest
 * @property {number[]} highest
 */

/** A press this near to a weight takes hold of it. */
const REACH_PIXELS = 14;
const KEY_PIXELS = 4;

export class Graph {
  /** @type {Basis | undefined} */
  #basis;
  /** @type {number[]} During a drag, these are newer than the server's. */
  #weights = [];
  /** The ends of the run of harmonics that move together, counted from 0. */
  #anchor = 0;
  #cursor = 0;
  #change;
  #plot;
  #shape;
  #share = make("span", { class: "muted" });

  /**
   * @param {number} number From 1.
   * @param {(offsets: number[]) => void} change
   */
  constructor(number, change) {
    this.#change = change;
    this.#shape = new Plot({
      label: `The shape of basis ${number} over the note`,
      axes: () => {
        const top = 1.2 * peak(this.#basis?.shape ?? [1]);
        return {
          x: { span: [0, 1], format: null, marks: [] },
          y: { span: [-top, top], format: null, marks: [0], room: 0 },
        };
      },
      paint: (pen, x, y) => {
        const shape = this.#basis?.shape ?? [];
        line(
          pen,
          shape.length,
          (index) => [x.at(index / (shape.length - 1)), y.at(shape[index])],
          "second",
        );
      },
    });
    this.#plot = new Plot({
      label: `The weights of basis ${number}`,
      axes: () => this.#axes(),
      paint: (pen, x, y) => this.#paint(pen, x, y),
    });
    const label = `Weights of basis ${number}. Left and right choose a harmonic, or with Shift several`;
    setAttributes(this.#plot.element, {
      role: "slider",
      tabindex: 0,
      "aria-label": label,
      class: "plot touchable",
    });
    const all = button("Select all", () => this.#select(0, this.#weights.length - 1), {
      "aria-label": `Select all of basis ${number}`,
    });
    const heading = box(
      "row",
      this.#shape,
      make("strong", {}, `Basis ${number}`),
      this.#share,
      box("spacer"),
      all,
    );
    this.element = box("basis", heading, this.#plot);
    this.#listen();
  }

  /**
   * @param {Basis} basis
   * @param {number} before The share of the variance that earlier bases explain.
   * @param {boolean} isLatest Whether `basis` reflects the user's latest change.
   */
  set(basis, before, isLatest) {
    if (isLatest || basis.weights.length !== this.#weights.length) this.#weights = basis.weights;
    this.#basis = basis;
    this.#share.textContent = `${percent(basis.explained - before)} of the variance`;
    this.#shape.redraw();
    this.#select(this.#anchor, this.#cursor);
  }

  get #selected() {
    const [first, last] = [this.#anchor, this.#cursor].sort((a, b) => a - b);
    return upTo(last - first + 1).map((index) => first + index);
  }

  /**
   * @param {number} anchor
   * @param {number} cursor
   */
  #select(anchor, cursor) {
    [this.#anchor, this.#cursor] = [anchor, cursor].map((index) =>
      clamp(index, 0, this.#weights.length - 1),
    );
    const [selected, weight] = [this.#selected, this.#weights[this.#cursor]];
    const run =
      selected.length > 1
        ? `Harmonics ${selected[0] + 1} to ${selected[0] + selected.length}, `
        : "";
    const text = `${run}harmonic ${this.#cursor + 1}: ${short(weight)}`;
    setAttributes(this.#plot.element, {
      "aria-valuemin": -1,
      "aria-valuemax": 1,
      "aria-valuenow": weight,
      "aria-valuetext": text,
    });
    this.#plot.redraw();
  }

  /**
   * @param {number[]} from
   * @param {number} pixels Upwards.
   */
  #move(from, pixels) {
    const [{ y }, selected] = [this.#plot, this.#selected];
    const moved = (/** @type {number} */ weight) =>
      clamp(y.value(y.at(weight) - pixels), y.span[0], y.span[1]);
    this.#weights = from.map((weight, index) =>
      selected.includes(index) ? moved(weight) : weight,
    );
    this.#select(this.#anchor, this.#cursor);
    this.#change(this.#weights.map((weight, index) => weight - (this.#basis?.given[index] ?? 0)));
  }

  #listen() {
    const plot = this.#plot;
    const harmonicAt = (/** @type {MouseEvent} */ event) =>
      clamp(Math.round(plot.locate(event)[0]), 1, this.#weights.length) - 1;
    onDrag(plot.element, (press) => {
      const [index, from] = [harmonicAt(press), this.#weights];
      const isOnWeight =
        Math.abs(plot.y.at(plot.locate(press)[1]) - plot.y.at(from[index])) <= REACH_PIXELS;
      if (!isOnWeight || !this.#selected.includes(index)) this.#select(index, index);
      if (isOnWeight) return { move: ({ clientY }) => this.#move(from, press.clientY - clientY) };
      return { move: (event) => this.#select(index, harmonicAt(event)) };
    });
    onKeys(
      plot.element,
      arrows((right, up, { shiftKey }) => {
        if (up) this.#move(this.#weights, up * KEY_PIXELS);
        else this.#select(shiftKey ? this.#anchor : this.#cursor + right, this.#cursor + right);
      }),
    );
  }

  /** @returns {ReturnType<import("../../ui/plot.js").PlotSpec["axes"]>} */
  #axes() {
    if (!this.#basis) return undefined;
    const { given, lowest, highest } = this.#basis;
    const top = 1.4 * Math.max(peak([...given, ...lowest, ...highest]), 0.01);
    const low = Math.min(...lowest, ...given) < 0 ? -top : -0.02 * top;
    const marks = [1, 5, 10, 15, 20].filter((number) => number <= given.length);
    const format = (/** @type {number} */ number) => (number === 1 ? "Harmonic 1" : String(number));
    return {
      x: { span: [0.5, given.length + 0.5], marks, format },
      y: { span: [low, top], warp: "root", room: 40 },
    };
  }

  /** @type {import("../../ui/plot.js").PlotSpec["paint"]} */
  #paint(pen, x, y) {
    if (!this.#basis) return;
    const [{ given, lowest, highest }, selected] = [this.#basis, this.#selected];
    const width = x.at(1) - x.at(0);
    faded(pen, 0.1, () => {
      pen.fillStyle = colour("accent");
      pen.fillRect(x.at(selected[0] + 0.5), 0, selected.length * width, y.ends[0]);
    });
    faded(pen, 0.22, () => {
      pen.fillStyle = colour("second");
      lowest.forEach((low, index) => {
        pen.fillRect(
          x.at(index + 0.6),
          y.at(highest[index]),
          0.8 * width,
          y.at(low) - y.at(highest[index]),
        );
      });
    });
    /** @type {(weights: number[]) => (index: number) => number[]} */
    const points = (weights) => (index) => [x.at(index + 1), y.at(weights[index])];
    line(pen, given.length, points(given), "edge", 1);
    line(pen, given.length, points(this.#weights), "accent");
    for (const index of this.#weights.keys()) {
      dot(pen, points(this.#weights)(index), selected.includes(index) ? 5 : 3.5, "accent");
    }
  }
}
