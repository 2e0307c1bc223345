// What the Sound page holds, and what the server tells of it.

import { upTo } from "../../core/numbers.js";
import { NONE } from "../../ui/picker.js";

/**
 * @typedef {object} State
 * @property {number} sound
 * @property {string} level
 * @property {number} toward
 * @property {number} morph
 * @property {number} length
 * @property {Record<string, number>} settings By the names of the attributes.
 * @property {number} semitones
 * @property {number} cents
 * @property {boolean} keepsFormants
 * @property {number[]} muted
 * @property {number[]} soloed
 */

/**
 * What is known of a sound before any edit.
 * @typedef {object} Opened
 * @property {{name: string, lacking: string | null, fixed: string[]}[]} levels
 *   Why the sound lacks a level, and the attributes that cannot be set there.
 * @property {boolean} isPhrase
 * @property {boolean} isCut
 * @property {{harmonic?: number, hz?: number}[]} strips
 */

/**
 * What is measured in the edited sound.
 * @typedef {object} Description
 * @property {Record<string, number>} values
 * @property {{splitSecs: number[], secs: number, outline: Float32Array} | null} envelope
 * @property {{hz: Float32Array, hopSecs: number}} pitch It is 0 where there is none.
 * @property {number[]} stripAmplitudes
 */

/**
 * @param {number} sound
 * @param {string} level
 * @returns {State}
 */
export function unedited(sound, level) {
  const edits = {
    morph: 0,
    length: 1,
    settings: {},
    semitones: 0,
    cents: 0,
    muted: [],
    soloed: [],
  };
  return { sound, level, toward: NONE, keepsFormants: false, ...edits };
}

/**
 * @param {State} state
 * @param {number} count The number of strips.
 */
export function silentStrips({ muted, soloed }, count) {
  return upTo(count).filter((strip) =>
    soloed.length > 0 ? !soloed.includes(strip) : muted.includes(strip),
  );
}

/**
 * The state as `src/pages/sound/edit.rs` takes it.
 * @param {State} state
 * @param {Opened} opened
 */
export function editOf(state, opened) {
  const semitones = state.semitones + state.cents / 100;
  return {
    ...state,
    semitones,
    toward: state.toward || null,
    muted: silentStrips(state, opened.strips.length),
  };
}
