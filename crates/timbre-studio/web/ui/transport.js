// Play, stop and loop, for a sound that may be replaced while it plays.

import { maySound, start } from "../audio/output.js";
import { make } from "../core/dom.js";
import { button, iconButton } from "./controls.js";
import { icon } from "./icons.js";
import { box } from "./layout.js";

/** If less than this would be left to play, a replacement sound starts from its beginning. */
const LEAST_SECS = 0.3;

/** @typedef {import("../audio/output.js").Sound} Sound */

export class Transport {
  /** @type {Sound | undefined} */
  sound;
  /** @type {ReturnType<typeof start> | undefined} */
  #playing;
  #loops = false;
  #frame = 0;
  #locate;
  #button = button("", () => this.toggle(), { class: "primary", "aria-keyshortcuts": "Space" });
  #loop = iconButton("loop", "Loop", () => {
    this.#loops = !this.#loops;
    this.#playing?.setLoop(this.#loops);
    this.#show();
  });
  element = box("row", this.#button, this.#loop);
  playhead = make("div", { class: "playhead" });

  /**
   * @param {(secs: number) => number | undefined} locate The position of a time, in pixels from the
   *   left of the playhead's parent.
   */
  constructor(locate) {
    this.#locate = locate;
    this.#show();
  }

  get secs() {
    return this.sound ? this.sound.samples.length / this.sound.rateHz : 0;
  }

  /**
   * @param {Sound} sound If another is playing, this goes on from the same moment.
   * @param {boolean} isHeard Whether to start playing even if nothing is playing now.
   */
  load(sound, isHeard) {
    this.sound = sound;
    const fromSecs = this.#playing?.position() ?? 0;
    if (this.#playing || (isHeard && maySound())) {
      this.play(fromSecs < this.secs - (this.#loops ? 0 : LEAST_SECS) ? fromSecs : 0);
    }
    this.#show();
  }

  play(fromSecs = 0) {
    this.#playing?.stop();
    // Work may end after its page was left.
    const sound = this.element.isConnected ? this.sound : undefined;
    this.#playing =
      sound && start(sound, { fromSecs, loops: this.#loops, onEnd: () => this.stop() });
    this.#show();
  }

  stop() {
    this.#playing?.stop();
    this.#playing = undefined;
    this.#show();
  }

  toggle() {
    if (this.#playing) this.stop();
    else this.play();
  }

  #show() {
    const label = this.#playing ? "Stop" : "Play";
    if (this.#button.textContent !== label)
      this.#button.replaceChildren(icon(this.#playing ? "stop" : "play"), label);
    this.#button.disabled = !this.sound;
    this.#loop.ariaPressed = String(this.#loops);
    this.#follow();
  }

  #follow() {
    cancelAnimationFrame(this.#frame);
    const pixels = this.#playing && this.#locate(this.#playing.position());
    this.playhead.hidden = pixels === undefined;
    this.playhead.style.translate = `${pixels ?? 0}px`;
    if (this.#playing) this.#frame = requestAnimationFrame(() => this.#follow());
  }
}
