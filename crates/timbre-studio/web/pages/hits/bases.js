// A row for each temporal basis: its curve over time, its spectra, and a slider for the weight of
// each.

import { duration, hertz, peak, percent, signed, upTo } from "../../core/numbers.js";
import { box } from "../../ui/layout.js";
import { caption, line, Plot } from "../../ui/plot.js";
import { slider } from "../../ui/slider.js";

/** @typedef {{course: Float32Array, spectra: Float32Array[], explained: number}} Basis */
/** @typedef {{hits: number, bases: Basis[], hopSecs: number, topHz: number}} Learnt */

/** Each spectrum of a basis has the same colour as its slider. */
const INKS = ["accent", "second", "third"];

const LOWEST_HZ = 50;

/**
 * @param {number} row From 0.
 * @param {(column: number, shift: number) => void} change
 */
export function basisRow(row, change) {
  /** @type {Learnt | undefined} */
  let learnt;
  const own = () => learnt?.bases[row];
  /** @type {(values: Iterable<number>) => import("../../ui/plot.js").Axis} */
  const signedAxis = (values) => ({
    span: [-1.1 * peak(values), 1.5 * peak(values)],
    marks: [0],
    room: 16,
  });

  const course = new Plot({
    label: `The curve over time of basis ${row + 1}`,
    title: `Basis ${row + 1}`,
    axes() {
      const values = own()?.course;
      return (
        values &&
        learnt && {
          x: { span: [0, values.length * learnt.hopSecs], format: duration },
          y: signedAxis(values),
        }
      );
    },
    paint(pen, x, y) {
      const basis = own();
      if (!basis || !learnt) return;
      const { hopSecs } = learnt;
      line(
        pen,
        basis.course.length,
        (index) => [x.at(index * hopSecs), y.at(basis.course[index])],
        "text",
      );
      const text = `${row ? `1 to ${row + 1} explain` : "It explains"} ${percent(basis.explained)}`;
      caption(pen, text, x.ends[1] - pen.measureText(text).width - 14, 4, "muted");
    },
  });
  const spectra = new Plot({
    label: `The spectra of basis ${row + 1}`,
    title: "Its spectra",
    axes() {
      const peaks = own()?.spectra.map(peak);
      return (
        peaks &&
        learnt && {
          x: { span: [LOWEST_HZ, learnt.topHz], warp: "log", format: hertz },
          y: signedAxis(peaks),
        }
      );
    },
    paint(pen, x, y) {
      const topHz = x.span[1];
      for (const [column, values] of [...(own()?.spectra ?? []).entries()].reverse()) {
        const point = (/** @type {number} */ bin) =>
          bin ? [x.at((topHz * bin) / (values.length - 1)), y.at(values[bin])] : undefined;
        line(pen, values.length, point, INKS[column], 1.2);
      }
    },
  });
  const sliders = upTo(INKS.length).map((column) => {
    const label = `Spectrum ${column + 1}`;
    const name = `Basis ${row + 1}, spectrum ${column + 1}`;
    const format = (/** @type {number} */ shift) => `${signed(shift)} σ`;
    const control = slider({ label, name, span: [-4, 4], step: 0.1, initial: 0, format }, (shift) =>
      change(column, shift),
    );
    control.element.style.color = `var(--${INKS[column]})`;
    return control;
  });
  const parts = [course.element, spectra.element, box("weights", ...sliders)];

  return {
    parts,
    /**
     * @param {Learnt | undefined} next
     * @param {number[]} shifts
     */
    show(next, shifts) {
      if (next !== learnt) for (const plot of [course, spectra]) plot.redraw();
      learnt = next;
      for (const part of parts) part.hidden = !own();
      sliders.forEach(({ set }, column) => {
        set(shifts[column], { isDisabled: !own()?.spectra[column] });
      });
    },
  };
}
