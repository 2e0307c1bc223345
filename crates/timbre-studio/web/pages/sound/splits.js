// The split points of the envelope, as handles on the waveform. Each moves all that follows it.

import { arrows, make, onDrag, onKeys, setAttributes } from "../../core/dom.js";
import { duration } from "../../core/numbers.js";

/** The segment that ends at each handle. */
export const SEGMENTS = [
  { attribute: "attack_secs", name: "attack", end: "End of the attack" },
  { attribute: "sustain_secs", name: "sustain", end: "Start of the release" },
  { attribute: "release_secs", name: "release", end: "End of the release" },
];

const SHORTEST_SECS = 0.002;

/**
 * @param {import("../../ui/plot.js").Plot} plot
 * @param {(attribute: string, secs: number) => void} change
 * @param {(isHeld: boolean) => void} hold While a handle is held, the axis must stay as it is.
 */
export function splitHandles(plot, change, hold) {
  /** @type {number[]} The start of the attack, and then the handles. */
  let times = [];
  let isDragged = false;

  const handles = SEGMENTS.map(({ attribute, end }, index) => {
    const handle = make("div", {
      class: "split",
      role: "slider",
      tabindex: 0,
      "aria-label": end,
      title: end,
    });
    const moveTo = (/** @type {number} */ secs) => {
      const shift = Math.max(secs, times[index] + SHORTEST_SECS) - times[index + 1];
      times = times.map((time, other) => (other > index ? time + shift : time));
      place();
      change(attribute, times[index + 1] - times[index]);
    };
    const setDragged = (/** @type {boolean} */ isOn) => {
      isDragged = isOn;
      hold(isOn);
    };
    onDrag(handle, () => {
      setDragged(true);
      return { move: (event) => moveTo(plot.locate(event)[0]), end: () => setDragged(false) };
    });
    onKeys(
      handle,
      arrows((right, up, { shiftKey }) =>
        moveTo(times[index + 1] + (right + up) * (shiftKey ? 0.1 : 0.01)),
      ),
    );
    return handle;
  });
  plot.element.append(...handles);

  function place() {
    const [from, to] = plot.x.span;
    handles.forEach((handle, index) => {
      const secs = times[index + 1];
      // A release may end a hair past the last sample.
      handle.hidden = !(secs >= from && secs <= to + 0.01 * (to - from));
      if (handle.hidden) return;
      handle.style.left = `${plot.x.at(Math.min(secs, to))}px`;
      const limits = { "aria-valuemin": times[index], "aria-valuemax": to };
      setAttributes(handle, { ...limits, "aria-valuenow": secs, "aria-valuetext": duration(secs) });
    });
  }

  return {
    place,
    /** @param {number[]} splitSecs With none, there are no handles. */
    set(splitSecs) {
      if (!isDragged) times = splitSecs;
    },
  };
}
