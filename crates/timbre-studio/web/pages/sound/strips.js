// A strip for each of the main partials, as on a mixer: its level, mute and solo.

import { make } from "../../core/dom.js";
import { clamp, peak, short } from "../../core/numbers.js";
import { button } from "../../ui/controls.js";
import { box } from "../../ui/layout.js";
import { silentStrips } from "./state.js";

/** The range of levels that a strip's height covers. */
const RANGE_DB = 60;

/** @typedef {import("./state.js").Opened["strips"]} Listing */

/** @param {(list: "muted" | "soloed", strip: number) => void} toggle */
export function strips(toggle) {
  const element = make("div", { class: "strips", role: "group", "aria-label": "Mute and solo" });
  /** @type {Listing | undefined} */
  let listed;
  /** @type {ReturnType<typeof strip>[]} */
  let all = [];

  /**
   * @param {Listing[number]} partial
   * @param {number} index
   */
  function strip({ harmonic, hz }, index) {
    const name = harmonic
      ? `harmonic ${harmonic}`
      : hz
        ? `the partial at ${Math.round(hz)} Hz`
        : "all the rest";
    const text = harmonic ?? (hz && (hz < 1e4 ? Math.round(hz) : `${short(hz / 1000)}k`)) ?? "Rest";
    const level = make("span", { class: "level" }, String(text));
    const named = (/** @type {string} */ verb) => ({
      "aria-label": `${verb} ${name}`,
      title: `${verb} ${name}`,
    });
    const mute = button("M", () => toggle("muted", index), named("Mute"));
    const solo = button("S", () => toggle("soloed", index), named("Solo"));
    return { element: box("strip", level, mute, solo), level, mute, solo };
  }

  return {
    element,
    /**
     * @param {import("./state.js").State} state
     * @param {Listing} listing
     * @param {number[]} amplitudes
     */
    show(state, listing, amplitudes) {
      if (listing !== listed) {
        listed = listing;
        all = listing.map(strip);
        const legend = make("p", {}, listing[0].harmonic ? "Partial number" : "Partial in Hz");
        element.replaceChildren(legend, ...all.map((one) => one.element));
      }
      const silent = silentStrips(state, all.length);
      all.forEach(({ element, level, mute, solo }, index) => {
        const db = 20 * Math.log10(amplitudes[index] / peak(amplitudes) || 0);
        level.style.setProperty("--level", `${100 * clamp(1 + db / RANGE_DB, 0, 1)}%`);
        element.classList.toggle("silent", silent.includes(index));
        mute.ariaPressed = String(state.muted.includes(index));
        solo.ariaPressed = String(state.soloed.includes(index));
      });
    },
  };
}
