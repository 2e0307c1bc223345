// Sound that the server makes as it is played. It goes from a worker straight to the audio thread,
// so a busy page cannot interrupt it.

import { SERVER_GONE } from "../core/request.js";
import { showError } from "../core/status.js";
import { output } from "./output.js";

/** @typedef {{bufferSecs: number, dropouts: number}} Health */

export class Live {
  #worker = new Worker("audio/live-worker.js", { type: "module" });
  #output = output();
  #isOpen = true;
  /** @type {AudioWorkletNode | undefined} */
  #node;
  analyser = new AnalyserNode(this.#output.context, { fftSize: 8192, smoothingTimeConstant: 0 });

  /** @param {(health: Health) => void} [onHealth] */
  constructor(onHealth) {
    const { context, input } = this.#output;
    const { port1, port2 } = new MessageChannel();
    const address = new URL(`live/${context.sampleRate}`, document.baseURI).href.replace(
      "http",
      "ws",
    );
    this.#worker.postMessage({ address }, [port1]);
    this.#worker.onmessage = ({ data }) => showError(data ?? SERVER_GONE);
    context.audioWorklet.addModule("audio/live-worklet.js").then(
      () => {
        if (!this.#isOpen) return;
        const processorOptions = { deviceSecs: context.baseLatency };
        this.#node = new AudioWorkletNode(context, "live", {
          outputChannelCount: [2],
          processorOptions,
        });
        this.#node.port.postMessage("server", [port2]);
        this.#node.port.onmessage = ({ data }) => onHealth?.(data);
        this.#node.connect(input);
        this.#node.connect(this.analyser);
      },
      () => showError(SERVER_GONE),
    );
  }

  /** @param {object} request As `src/live/mod.rs` lists them. */
  send(request) {
    this.#worker.postMessage(JSON.stringify(request));
    output();
  }

  close() {
    this.#isOpen = false;
    this.#node?.port.postMessage("end");
    this.#node?.disconnect();
    this.#worker.terminate();
  }
}
