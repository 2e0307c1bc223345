// Four lanes on one axis of time, which can be zoomed and moved.

import { make, onDrag, onKeys } from "../../core/dom.js";
import { clamp, peak, short } from "../../core/numbers.js";
import { iconButton } from "../../ui/controls.js";
import { drawHeat, frequencyAxis } from "../../ui/heat.js";
import { box } from "../../ui/layout.js";
import { Plot } from "../../ui/plot.js";
import { drawEnvelope, drawPitch, drawWaveform, pitchAxis } from "./lanes.js";
import { splitHandles } from "./splits.js";

const SHORTEST_SECS = 0.01;

/** A press that moves less than this is a click. */
const CLICK_PIXELS = 4;

/** @typedef {import("../../ui/heat.js").Picture} Picture */
/** @typedef {{spectrogram: Picture, partials: Picture}} Pictures */

export class Timeline {
  /** @type {import("../../audio/output.js").Sound | undefined} */
  #sound;
  /** The sound's peak amplitude, or 1 for silence. */
  peak = 1;
  /** @type {import("./state.js").Description | undefined} */
  #description;
  #hasSplits = false;
  /** @type {(Pictures & {span: number[]}) | undefined} They are stretched until new ones come. */
  #pictures;
  /** @type {number[] | undefined} Undefined while it shows the whole. */
  #zoomed;
  /** @type {number[] | undefined} */
  #held;
  #actions;
  #splits;
  #lanes;

  /**
   * @param {object} actions
   * @param {(secs: number) => void} actions.play
   * @param {(attribute: string, secs: number) => void} actions.setAttribute
   * @param {() => void} actions.needPictures
   */
  constructor(actions) {
    this.#actions = actions;
    this.#lanes = [
      this.#waveform(),
      this.#heat("spectrogram", "Spectrogram"),
      this.#heat("partials", "Partials"),
      this.#pitch(),
    ];
    this.#splits = splitHandles(this.#lanes[0], actions.setAttribute, (isHeld) => {
      this.#held = isHeld ? this.span : undefined;
      if (!isHeld) this.#moved();
    });
    const label =
      "Timeline. Plus and minus zoom, the arrows move, and Enter plays from the left edge";
    const attributes = {
      class: "timeline fill touchable",
      role: "group",
      tabindex: 0,
      "aria-label": label,
    };
    this.element = make("div", attributes, ...this.#lanes.map((lane) => lane.element));
    this.buttons = box(
      "row",
      iconButton("minus", "Zoom out", () => this.#zoom(2)),
      iconButton("plus", "Zoom in", () => this.#zoom(0.5)),
      iconButton("fit", "Show the whole sound", () => this.#zoom(Number.MAX_SAFE_INTEGER)),
    );
    this.#listen();
  }

  get span() {
    return this.#held ?? this.#zoomed ?? [0, this.#secs];
  }

  get #secs() {
    return Math.max(
      this.#sound ? this.#sound.samples.length / this.#sound.rateHz : 1,
      SHORTEST_SECS,
    );
  }

  /** The sizes of the two pictures. */
  get sizes() {
    return this.#lanes.slice(1, 3).map((lane) => lane.size);
  }

  /** @param {number} secs */
  locate(secs) {
    const { x } = this.#lanes[0];
    return x.holds(secs) ? x.at(secs) : undefined;
  }

  /**
   * @param {import("../../audio/output.js").Sound} sound
   * @param {boolean} isNew Whether it is another sound, not an edit of the last.
   */
  setSound(sound, isNew) {
    this.#sound = sound;
    this.peak = peak(sound.samples) || 1;
    if (isNew || this.span[0] >= this.#secs) this.#zoomed = undefined;
    if (isNew) {
      this.#pictures = undefined;
      this.setDescription(undefined, false);
    }
    this.#redraw();
  }

  /**
   * @param {import("./state.js").Description | undefined} description
   * @param {boolean} hasSplits
   */
  setDescription(description, hasSplits) {
    this.#description = description;
    this.#hasSplits = hasSplits;
    this.#splits.set((hasSplits && description?.envelope?.splitSecs) || []);
    this.#redraw();
  }

  /**
   * @param {Pictures} pictures
   * @param {number[]} span
   */
  setPictures(pictures, span) {
    this.#pictures = { ...pictures, span };
    this.#redraw();
  }

  #waveform() {
    return new Plot({
      label: "Waveform, with the envelope",
      title: "Waveform",
      axes: () => ({
        x: { span: this.span, format: null },
        y: { span: [-1.15 * this.peak, 1.15 * this.peak] },
      }),
      paint: (pen, x, y) => {
        const envelope = this.#hasSplits && this.#description?.envelope;
        if (this.#sound) drawWaveform(pen, x, y, this.#sound);
        if (envelope) drawEnvelope(pen, x, y, envelope, this.peak);
        this.#splits.place();
      },
    });
  }

  /**
   * @param {keyof Pictures} name
   * @param {string} title
   */
  #heat(name, title) {
    return new Plot({
      label: title,
      title,
      axes: () => {
        const y = this.#pictures
          ? frequencyAxis(this.#pictures[name])
          : { span: [0, 1], marks: [] };
        return { x: { span: this.span, format: null }, y };
      },
      paint: (pen, x, y) =>
        drawHeat(
          pen,
          this.#pictures?.[name],
          this.#pictures?.span.map((secs) => x.at(secs)) ?? [],
          y.ends,
        ),
      onResize: this.#actions.needPictures,
    });
  }

  #pitch() {
    return new Plot({
      label: "Pitch track",
      title: "Pitch",
      axes: () => ({
        x: { span: this.span, format: (secs) => `${short(secs, 6)} s` },
        y: pitchAxis(this.#description?.pitch),
      }),
      paint: (pen, x, y) => this.#description && drawPitch(pen, x, y, this.#description.pitch),
    });
  }

  #listen() {
    const lane = this.#lanes[0];
    const secsPerPixel = () => (this.span[1] - this.span[0]) / (lane.x.ends[1] - lane.x.ends[0]);
    const onWheel = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.#pan(event.deltaX * secsPerPixel());
      else this.#zoom(1.002 ** event.deltaY, lane.locate(event)[0]);
    };
    this.element.addEventListener("wheel", onWheel, { passive: false });
    onDrag(this.element, (press) => {
      let [last, isClick] = [press.clientX, true];
      return {
        move: ({ clientX }) => {
          isClick &&= Math.abs(clientX - press.clientX) < CLICK_PIXELS;
          if (!isClick) this.#pan((last - clientX) * secsPerPixel());
          last = clientX;
        },
        end: () => isClick && this.#actions.play(lane.locate(press)[0]),
      };
    });
    onKeys(this.element, {
      "+": () => this.#zoom(0.5),
      "=": () => this.#zoom(0.5),
      "-": () => this.#zoom(2),
      ArrowLeft: () => this.#pan(-100 * secsPerPixel()),
      ArrowRight: () => this.#pan(100 * secsPerPixel()),
      Enter: () => this.#actions.play(this.span[0]),
    });
  }

  /** @param {number} factor Multiplies the visible span, while `aroundSecs` stays in place. */
  #zoom(factor, aroundSecs = (this.span[0] + this.span[1]) / 2) {
    const [from, to] = this.span;
    const secs = Math.max(factor * (to - from), SHORTEST_SECS);
    this.#setSpan(aroundSecs - (secs * (aroundSecs - from)) / (to - from), secs);
  }

  /** @param {number} secs */
  #pan(secs) {
    if (this.#zoomed) this.#setSpan(this.span[0] + secs, this.span[1] - this.span[0]);
  }

  /**
   * @param {number} fromSecs
   * @param {number} secs
   */
  #setSpan(fromSecs, secs) {
    const from = clamp(fromSecs, 0, this.#secs - secs);
    this.#zoomed = secs < this.#secs ? [from, from + secs] : undefined;
    this.#moved();
  }

  #moved() {
    this.#redraw();
    this.#actions.needPictures();
  }

  #redraw() {
    for (const lane of this.#lanes) lane.redraw();
  }
}
