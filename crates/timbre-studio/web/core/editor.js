// The state of a page, with its history. A change that fails or is cancelled is taken back.

import { iconButton } from "../ui/controls.js";
import { make } from "./dom.js";
import { Runner } from "./runner.js";

/** Changes from one control that follow each other this closely are undone as one step. */
const GESTURE_MS = 800;

/**
 * @template State
 * @typedef {object} Handlers
 * @property {string} label What the work is called while the user waits.
 * @property {(state: State) => void} show Sets the controls, at once.
 * @property {(state: State, call: import("./runner.js").Call, shown?: State) => Promise<void>} apply
 *   Does the work. It is also given the last state for which that succeeded.
 */

/** @template {object} State */
export class Editor {
  #handlers;
  #runner = new Runner();
  /** @type {{past: State[], now: State, future: State[]}} */
  #history;
  /** The last history whose work succeeded. A failure returns to it. */
  #good;
  /** @type {State | undefined} */
  #shown;
  #gesture = { name: "", atMs: 0 };
  #undo = iconButton("undo", "Undo", () => this.undo());
  #redo = iconButton("redo", "Redo", () => this.redo());
  buttons = make("div", { class: "row" }, this.#undo, this.#redo);

  /**
   * @param {State} initial
   * @param {Handlers<State>} handlers
   */
  constructor(initial, handlers) {
    this.#handlers = handlers;
    this.#history = { past: [], now: initial, future: [] };
    this.#good = this.#history;
  }

  get state() {
    return this.#history.now;
  }

  /**
   * @param {Partial<State>} changes
   * @param {string} [gesture] The control, if it is one that moves in many small steps.
   */
  change(changes, gesture = "") {
    const { past, now } = this.#history;
    const goesOn = gesture && gesture === this.#gesture.name;
    const isMerged = goesOn && performance.now() - this.#gesture.atMs < GESTURE_MS;
    this.#go(
      { past: isMerged ? past : [...past, now], now: { ...now, ...changes }, future: [] },
      gesture,
    );
  }

  undo() {
    const { past, now, future } = this.#history;
    if (past.length > 0)
      this.#go({ past: past.slice(0, -1), now: past[past.length - 1], future: [now, ...future] });
  }

  redo() {
    const { past, now, future } = this.#history;
    if (future.length > 0)
      this.#go({ past: [...past, now], now: future[0], future: future.slice(1) });
  }

  /** Does the work for the present state, unless it has been done. */
  start() {
    if (!this.#shown) this.refresh();
  }

  async refresh() {
    const history = this.#show();
    const outcome = await this.#runner.run(this.#handlers.label, async (call) => {
      await this.#handlers.apply(history.now, call, this.#shown);
      this.#good = history;
      this.#shown = history.now;
    });
    if (outcome === "failed" && history !== this.#good) {
      this.#history = this.#good;
      this.#gesture.name = "";
      this.#show();
      this.start();
    }
  }

  /** @param {{past: State[], now: State, future: State[]}} history */
  #go(history, gesture = "") {
    this.#gesture = { name: gesture, atMs: performance.now() };
    this.#history = history;
    this.#runner.forgive();
    this.refresh();
  }

  #show() {
    this.#undo.disabled = this.#history.past.length === 0;
    this.#redo.disabled = this.#history.future.length === 0;
    this.#handlers.show(this.state);
    return this.#history;
  }
}
