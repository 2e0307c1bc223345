// Runs a page's work, where newer work replaces older.

import { request } from "./request.js";
import { dismiss, showError, showProgress, showWarnings } from "./status.js";

/** Replaced work gets this long to finish. Otherwise a slider would be silent while it moves. */
const GRACE_MS = 150;

/** @typedef {<Result>(name: string, args: unknown, upload?: BlobPart[]) => Promise<Result>} Call */
/** @typedef {(call: Call) => Promise<void>} Work */

export class Runner {
  /** @type {{stop: AbortController, startedMs: number, ended: Promise<boolean>} | undefined} */
  #active;
  #latest = 0;
  #error = "";

  /**
   * Shows the progress of `work`, and the cause if it fails.
   * @param {string} label
   * @param {Work} work
   * @returns {Promise<"done" | "failed" | "stale">} Work that the user cancels has failed.
   */
  async run(label, work) {
    const number = ++this.#latest;
    if (this.#active) {
      const { stop, startedMs, ended } = this.#active;
      setTimeout(() => stop.abort(), startedMs + GRACE_MS - performance.now());
      await ended;
      if (number !== this.#latest) return "stale";
    }
    const stop = new AbortController();
    const ended = this.#attempt(label, work, stop, () => number === this.#latest);
    this.#active = { stop, startedMs: performance.now(), ended };
    const isDone = await ended;
    if (number !== this.#latest) return "stale";
    this.#active = undefined;
    return isDone ? "done" : "failed";
  }

  /** Dismisses the last error message. */
  forgive() {
    dismiss(this.#error);
  }

  /**
   * @param {string} label
   * @param {Work} work
   * @param {AbortController} stop
   * @param {() => boolean} isLatest
   */
  async #attempt(label, work, stop, isLatest) {
    const progress = showProgress(label, () => stop.abort());
    /** @type {string[]} */
    const warnings = [];
    /** @type {import("./request.js").Watch} */
    const watch = {
      signal: stop.signal,
      onProgress: progress.set,
      onWarning: (text) => warnings.push(text),
    };
    try {
      await work((name, args, upload) => request(name, args, upload, watch));
      return true;
    } catch (error) {
      if (!stop.signal.aborted && isLatest()) {
        this.#error = error instanceof Error ? error.message : String(error);
        showError(this.#error);
      }
      return false;
    } finally {
      progress.remove();
      showWarnings([...new Set(warnings)]);
    }
  }
}

/**
 * Runs work that no later work replaces.
 * @param {string} label
 * @param {Work} work
 */
export function runAlone(label, work) {
  return new Runner().run(label, work);
}
