// Sound that the server makes as it is played. It goes from a worker straight to the audio thread,
// so a busy page cannot interrupt it.

import { SERVER_GONE } from "../core/request.js";
import { showError } from "../core/status.js";
import { maySound, output } from "./output.js";

/** @typedef {{bufferSecs: number, dropouts: number}} Health */

export class Live {
  #worker = new Worker("audio/live-worker.js", { type: "module" });
  #onHealth;
  #isOpen = true;
  /** @type {AudioWorkletNode | undefined} */
  #node;
  /**
   * @type {AnalyserNode | undefined} Created at the first request after the browser allows sound.
   */
  analyser;

  /** @param {(health: Health) => void} [onHealth] */
  constructor(onHealth) {
    this.#onHealth = onHealth;
    this.#worker.onmessage = ({ data }) => showError(data ?? SERVER_GONE);
    this.#worker.onerror = () => showError(SERVER_GONE);
  }

  /** @param {object} request One of those that `src/live/mod.rs` lists. */
  send(request) {
    this.#worker.postMessage(JSON.stringify(request));
    if (!maySound()) return;
    const device = output();
    if (!this.analyser) this.#connect(device).catch(() => showError(SERVER_GONE));
  }

  close() {
    this.#isOpen = false;
    this.#node?.port.postMessage("end");
    this.#node?.disconnect();
    this.#worker.terminate();
  }

  /** @param {import("./output.js").Output} device */
  async #connect({ context, input }) {
    this.analyser = new AnalyserNode(context, { fftSize: 8192, smoothingTimeConstant: 0 });
    const { port1, port2 } = new MessageChannel();
    const address = new URL(`live/${context.sampleRate}`, document.baseURI).href;
    this.#worker.postMessage({ address: address.replace("http", "ws") }, [port1]);
    await context.audioWorklet.addModule("audio/live-worklet.js");
    if (!this.#isOpen) return;
    const processorOptions = { deviceSecs: context.baseLatency };
    this.#node = new AudioWorkletNode(context, "live", {
      outputChannelCount: [2],
      processorOptions,
    });
    this.#node.port.postMessage("server", [port2]);
    this.#node.port.onmessage = ({ data }) => this.#onHealth?.(data);
    this.#node.connect(input);
    this.#node.connect(this.analyser);
  }
}
