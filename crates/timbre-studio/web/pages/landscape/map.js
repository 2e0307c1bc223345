// The plane of a landscape, with each landmark drawn as its spikes.

import { arrows, onDrag, onKeys, setAttributes } from "../../core/dom.js";
import { clamp, peak } from "../../core/numbers.js";
import { colour } from "../../core/theme.js";
import { caption, dot, faded, line, Plot } from "../../ui/plot.js";
import { Scale } from "../../ui/scale.js";

/**
 * @typedef {{landmarks: {name: string, position: number[]}[]}} Landscape Its other fields are read
 *   only by the server.
 */
/** @typedef {Float32Array} Code A time, a frequency and an amplitude for each spike. */
/** @typedef {{edges: number[][], codes: Code[], isStruck: boolean | null, sendsOsc: boolean}} Drawing */

const CARD = { width: 150, height: 96 };
const SPAN_HZ = [50, 18_000];

/** A press this near to a landmark is on it. */
const SNAP_PIXELS = 12;

/** A drag over struck objects strikes again after this far. */
const STRIKE_PIXELS = 45;
const KEY_PIXELS = 20;

/**
 * @param {object} actions
 * @param {(step: "touch" | "move", place: number[]) => void} actions.visit
 * @param {() => void} actions.lift
 */
export function landscapeMap({ visit, lift }) {
  /** @type {{landscape: Landscape, drawing: Drawing} | undefined} */
  let shown;
  let here = [0, 0];

  /** @type {Plot} */
  const plot = new Plot({
    label: "The landmarks, each drawn as its spikes over time and frequency",
    title: "Sounds that are alike lie close together",
    axes: (width, height) => shown && axes(shown.landscape, width, height),
    paint(pen) {
      if (!shown) return;
      const { landscape, drawing } = shown;
      const points = landscape.landmarks.map(({ position }) => pixels(position));
      for (const edge of drawing.edges) line(pen, 2, (end) => points[edge[end]], "edge", 1);
      const size = clamp(Math.sqrt(6 / points.length), 0.4, 1);
      landscape.landmarks.forEach(({ name }, index) => {
        drawLandmark(pen, points[index], size, name, drawing.codes[index]);
      });
      faded(pen, 0.25, () => dot(pen, pixels(here), 14, "text"));
      dot(pen, pixels(here), 5, "text");
    },
  });
  const pixels = (/** @type {number[]} */ [x, y]) => [plot.x.at(x), plot.y.at(y)];
  /** @type {(first: number[], second: number[]) => number} */
  const apart = (first, second) =>
    Math.hypot(...pixels(first).map((value, axis) => value - pixels(second)[axis]));

  const label = "Landscape. The arrows move, and Enter strikes or, while it is held, rubs";
  setAttributes(plot.element, {
    role: "application",
    tabindex: 0,
    "aria-label": label,
    class: "plot fill touchable",
  });
  onDrag(plot.element, (press) => {
    const pressed = plot.locate(press);
    let struck =
      shown?.landscape.landmarks.find(({ position }) => apart(position, pressed) <= SNAP_PIXELS)
        ?.position ?? pressed;
    visit("touch", struck);
    const move = (/** @type {PointerEvent} */ event) => {
      const place = plot.locate(event);
      const strikes = shown?.drawing.isStruck && apart(place, struck) >= STRIKE_PIXELS;
      if (strikes) struck = place;
      visit(strikes ? "touch" : "move", place);
    };
    return { move, end: lift };
  });
  onKeys(plot.element, {
    ...arrows((right, up, { shiftKey }) => {
      const steps = [right, -up].map((way) => way * (shiftKey ? 2 : KEY_PIXELS));
      const moved = (/** @type {Scale} */ scale, /** @type {number} */ axis) =>
        clamp(scale.value(pixels(here)[axis] + steps[axis]), scale.span[0], scale.span[1]);
      visit("move", [plot.x, plot.y].map(moved));
    }),
    Enter: ({ repeat }) => repeat || visit("touch", here),
  });
  plot.element.addEventListener("keyup", ({ key }) => key === "Enter" && lift());
  plot.element.addEventListener("blur", lift);

  return {
    element: plot.element,
    /** @param {NonNullable<typeof shown>} next */
    show(next) {
      shown = next;
      plot.redraw();
    },
    get here() {
      return here;
    },
    set here(place) {
      here = place;
      plot.redraw();
    },
  };
}

/**
 * Both axes have the same scale, and leave room for the landmarks' cards.
 * @param {Landscape} landscape
 * @param {number} width
 * @param {number} height
 */
function axes({ landmarks }, width, height) {
  const ends = [0, 1].map((axis) => {
    const values = landmarks.map(({ position }) => position[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const room = [width - CARD.width - 40, height - CARD.height - 90].map((pixels) =>
    Math.max(pixels, 1),
  );
  const perPixel =
    Math.max(...ends.map(([low, high], axis) => (high - low) / room[axis])) || 1 / width;
  const [x, y] = [width, height].map((pixels, axis) => {
    const middle = (ends[axis][0] + ends[axis][1]) / 2;
    return { span: [middle - (perPixel * pixels) / 2, middle + (perPixel * pixels) / 2] };
  });
  return { x, y };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} centre
 * @param {number} size Of the card, as a share of the full one.
 * @param {string} name
 * @param {Code | undefined} spikes A landmark for an outside engine has none.
 */
function drawLandmark(pen, centre, size, name, spikes) {
  const [width, height] = spikes ? [size * CARD.width, size * CARD.height] : [0, 12];
  const [left, top] = [centre[0] - width / 2, centre[1] - height / 2];
  if (spikes) {
    pen.beginPath();
    pen.roundRect(left, top, width, height, 8);
    pen.fillStyle = colour("panel");
    faded(pen, 0.85, () => pen.fill());
    pen.strokeStyle = colour("edge");
    pen.stroke();

    const secs = Math.max(...spikes.filter((_, index) => index % 3 === 0), 0.01);
    const x = new Scale([0, secs], [left + 10, left + width - 8]);
    const y = new Scale(SPAN_HZ, [top + height - 6, top + 6], "log");
    const strongest = peak(spikes.filter((_, index) => index % 3 === 2));
    faded(pen, 0.65, () => {
      for (let at = 0; at < spikes.length; at += 3) {
        const radius = size * (0.6 + 2 * Math.sqrt(Math.abs(spikes[at + 2]) / strongest));
        dot(pen, [x.at(clamp(spikes[at], 0, secs)), y.at(spikes[at + 1])], radius, "accent");
      }
    });
  }
  dot(pen, centre, 4, "second");
  const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
  caption(pen, text, centre[0] - pen.measureText(text).width / 2 - 5, top + height + 3);
}
