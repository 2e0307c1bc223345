// What has been played, so that the server can play it again into a file.

/** @typedef {import("./midi.js").Gesture} Gesture */

/** A note after a rest this long starts a new take. */
const REST_SECS = 8;

export class Take {
  /** @type {[number, Gesture][]} Each with its time from the first note. */
  #gestures = [];
  #startMs = 0;
  #lastKeySecs = 0;
  /** @type {Set<number>} */
  down = new Set();
  /** @type {Map<string, number>} The controls that have been moved. */
  controls = new Map();

  /** The gestures that set a new synthesiser's controls to their current values. */
  get settings() {
    return [...this.controls].map((set) => ({ set }));
  }

  get isEmpty() {
    return this.#gestures.length === 0;
  }

  /**
   * Keys that are still down are let go now, and what follows the last of the notes is left out.
   */
  get gestures() {
    const endSecs =
      this.down.size > 0 ? this.#secs : Math.min(this.#secs, this.#lastKeySecs + this.#ringSecs);
    return [
      ...this.#gestures.filter(([secs]) => secs <= endSecs),
      [endSecs, { set: ["pedal", 0] }],
    ];
  }

  get #secs() {
    return (performance.now() - this.#startMs) / 1000;
  }

  /** How long the take runs on after the last key, as the pedal may have held the last notes. */
  get #ringSecs() {
    const isPedal = (/** @type {Gesture} */ gesture) =>
      typeof gesture === "object" && "set" in gesture && gesture.set[0] === "pedal";
    return this.#gestures.some(([, gesture]) => isPedal(gesture)) ? REST_SECS : 0;
  }

  /** @param {Gesture} gesture */
  add(gesture) {
    if (gesture === "silence") this.down.clear();
    else if ("set" in gesture) this.controls.set(...gesture.set);
    else this.#addKey(...gesture.key);
    if (this.#startMs > 0) this.#gestures.push([this.#secs, gesture]);
  }

  /**
   * @param {number} key
   * @param {number} velocity
   */
  #addKey(key, velocity) {
    const hasRested = this.down.size === 0 && this.#secs > this.#lastKeySecs + REST_SECS;
    if (velocity > 0 && (this.isEmpty || hasRested)) {
      this.#startMs = performance.now();
      this.#gestures = this.settings.map((gesture) => [0, gesture]);
    }
    this.down[velocity > 0 ? "add" : "delete"](key);
    this.#lastKeySecs = this.#secs;
  }
}
