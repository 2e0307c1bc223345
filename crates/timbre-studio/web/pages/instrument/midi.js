// Web MIDI. Every input and every channel plays the one instrument.

import { counted } from "../../core/numbers.js";
import { showError } from "../../core/status.js";
import { button } from "../../ui/controls.js";

/** @typedef {{key: [number, number]} | {set: [string, number]} | "silence"} Gesture */

const BEND_SEMITONES = 2;

/** @type {(share: number) => number} */
const centred = (share) => Math.max((127 * share - 64) / 63, -1);

/** @type {Record<number, (share: number) => [string, number]>} By the number of the controller. */
const CONTROLLERS = {
  1: (share) => ["vibrato", 50 * share],
  7: (share) => ["volume", share ** 2],
  10: (share) => ["pan", centred(share)],
  11: (share) => ["expression", share ** 2],
  16: (share) => ["morph", share],
  64: (share) => ["pedal", share],
  66: (share) => ["sostenuto", share],
  68: (share) => ["legato", share],
  74: (share) => ["brightness", centred(share)],
};

/**
 * @param {Iterable<number>} message
 * @returns {Gesture | undefined}
 */
function gestureOf([status, first, second]) {
  switch (status >> 4) {
    case 0x8:
      return { key: [first, 0] };
    case 0x9:
      return { key: [first, second / 127] };
    case 0xb:
      if (first === 120 || first === 123) return "silence";
      return first in CONTROLLERS ? { set: CONTROLLERS[first](second / 127) } : undefined;
    case 0xd:
      return { set: ["pressure", first / 127] };
    case 0xe:
      return { set: ["bend", BEND_SEMITONES * ((128 * second + first) / 8192 - 1)] };
    default:
      return undefined;
  }
}

/**
 * The browser asks the user for permission, so MIDI is not opened until this button is pressed.
 * @param {(gesture: Gesture) => void} perform
 */
export function midiButton(perform) {
  /** @param {MIDIAccess} access */
  function listen(access) {
    for (const input of access.inputs.values()) {
      input.onmidimessage = ({ data }) => {
        const gesture = data && gestureOf(data);
        if (gesture) perform(gesture);
      };
    }
    element.textContent = `MIDI: ${counted(access.inputs.size, "input")}`;
    element.ariaPressed = "true";
    access.onstatechange = () => listen(access);
  }

  const element = button("Connect MIDI", () => {
    if (!("requestMIDIAccess" in navigator)) return showError("This browser has no Web MIDI");
    navigator
      .requestMIDIAccess()
      .then(listen, (error) => showError(`The browser refused MIDI access: ${error.message}`));
  });
  return element;
}
