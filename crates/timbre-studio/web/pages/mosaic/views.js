// The pictures of a mosaic, laid out like its matrix product: the templates beside the activations,
// the target above them, and the result below.

import { counted, peak, short } from "../../core/numbers.js";
import { drawHeat, frequencyAxis } from "../../ui/heat.js";
import { box, hint } from "../../ui/layout.js";
import { line, Plot } from "../../ui/plot.js";
import { Brush, shadeTemplates } from "./brush.js";

/** @typedef {import("../../ui/heat.js").Picture} Picture */
/** @typedef {import("../../audio/output.js").Sound} Sound */
/** @typedef {import("./brush.js").Shape & {costs: number[], target: Sound, targetPicture: Picture, templatePicture: Picture}} Fitted */
/** @typedef {{sound: Sound, picture: Picture, activations: Picture}} Played */

/** @param {(cells: import("./brush.js").Cell[]) => void} stroke */
export function views(stroke) {
  /** @type {{fitted: Fitted, played: Played, removed: number[][]} | undefined} */
  let shown;

  /** @type {(fitted: Fitted) => import("../../ui/plot.js").Axis} */
  const time = ({ target }) => ({ span: [0, target.samples.length / target.rateHz], format: null });

  const cost = new Plot({
    label: "The cost after each iteration",
    title: "Cost by iteration",
    axes: () =>
      shown && {
        x: { span: [1, Math.max(shown.fitted.costs.length, 2)] },
        y: { span: [0, 1.5 * (peak(shown.fitted.costs) || 1)] },
      },
    paint(pen, x, y) {
      const costs = shown?.fitted.costs ?? [];
      line(pen, costs.length, (index) => [x.at(index + 1), y.at(costs[index])], "second", 2);
    },
  });
  const target = new Plot({
    label: "The spectrogram of the target",
    title: "Target",
    axes: () => shown && { x: time(shown.fitted), y: frequencyAxis(shown.fitted.targetPicture) },
    paint: (pen, x, y) => drawHeat(pen, shown?.fitted.targetPicture, x.ends, y.ends),
  });
  const templates = new Plot({
    label: "The spectrum of each template of the corpus",
    title: "Templates of the corpus",
    axes: () =>
      shown && {
        x: { ...frequencyAxis(shown.fitted.templatePicture), marks: [1000, 10_000] },
        y: { span: [0, shown.fitted.templates] },
      },
    paint(pen, x, y) {
      // Its columns are templates, so it is drawn with the two axes swapped.
      pen.save();
      pen.transform(0, 1, 1, 0, 0, 0);
      pen.translate(y.ends[0], x.ends[1]);
      pen.scale(-1, -1);
      drawHeat(pen, shown?.fitted.templatePicture, [0, y.ends[0]], [x.ends[1] - x.ends[0], 0]);
      pen.restore();
      shadeTemplates(pen, x, y, shown?.removed ?? []);
    },
  });
  /** @type {(secs: number) => string} */
  const format = (secs) => `${short(secs)} s`;
  const activations = new Plot({
    label: "Which template sounds when",
    title: "Activations: which template sounds when",
    axes: () =>
      shown && {
        x: { ...time(shown.fitted), format },
        y: { span: [0, shown.fitted.templates], format: null },
      },
    paint(pen, x, y) {
      if (!shown) return;
      const { frames, hopSecs } = shown.fitted;
      pen.imageSmoothingEnabled = shown.played.activations.rows > y.ends[0] * devicePixelRatio;
      drawHeat(
        pen,
        shown.played.activations,
        [x.at(-0.5 * hopSecs), x.at((frames - 0.5) * hopSecs)],
        y.ends,
      );
      shadeTemplates(pen, x, y, shown.removed);
      brush.paint(pen, x, y);
    },
  });
  const result = new Plot({
    label: "The spectrogram of the mosaic",
    title: "Mosaic",
    axes: () =>
      shown && { x: { ...time(shown.fitted), format }, y: frequencyAxis(shown.played.picture) },
    paint: (pen, x, y) => drawHeat(pen, shown?.played.picture, x.ends, y.ends),
  });
  /** @type {Brush} */
  const brush = new Brush(
    activations,
    () => shown?.fitted ?? { frames: 1, templates: 1, hopSecs: 1 },
    stroke,
  );
  const counts = hint();

  return {
    element: box("mosaic fill", cost, target, templates, activations, counts, result),
    brush,
    /** @param {number} secs */
    locate: (secs) => result.element.offsetLeft + result.x.at(secs),
    /** @param {NonNullable<typeof shown>} next */
    show(next) {
      shown = next;
      const { frames, templates: count } = next.fitted;
      counts.textContent = `${counted(frames, "frame")} from a corpus of ${counted(count, "template")}`;
      for (const plot of [cost, target, templates, result]) plot.redraw();
      brush.settle();
    },
  };
}
