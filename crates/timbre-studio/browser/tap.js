// Records what a page sends to the loudspeakers. The page knows nothing of it.

import { fromOnset, part } from "./signals.js";

const WORKLET = `registerProcessor("tap", class extends AudioWorkletProcessor {
  #block = new Float32Array(1024);
  #filled = 0;
  #isSounding = false;
  process([[left]]) {
    const isSounding = left?.some((sample) => sample !== 0) ?? false;
    if (isSounding && !this.#isSounding) this.port.postMessage({ onsetMs: Date.now() });
    this.#isSounding = isSounding;
    this.#block.set(left ?? new Float32Array(128), this.#filled);
    this.#filled = (this.#filled + 128) % 1024;
    if (this.#filled === 0) this.port.postMessage({ block: this.#block });
    return true;
  }
});`;

/** A worklet's module is fetched where only the browser itself can step in. */
export async function serveTap(browser) {
  const session = await browser.newBrowserCDPSession();
  const responseHeaders = [{ name: "Content-Type", value: "text/javascript" }];
  session.on("Fetch.requestPaused", ({ requestId }) =>
    session.send("Fetch.fulfillRequest", {
      requestId,
      responseCode: 200,
      responseHeaders,
      body: btoa(WORKLET),
    }),
  );
  await session.send("Fetch.enable", { patterns: [{ urlPattern: "*/tap.js" }] });
}

export async function installTap(page) {
  await page.addInitScript(() => {
    const { connect } = AudioNode.prototype;
    window.tap = { blocks: undefined, context: undefined, onsetMs: 0 };
    AudioNode.prototype.connect = function (...args) {
      const { context } = this;
      if (args[0] === context.destination) {
        context.audioWorklet.addModule("tap.js").then(() => {
          const node = new AudioWorkletNode(context, "tap");
          connect.call(connect.call(this, node), context.destination);
          node.port.onmessage = ({ data }) => {
            window.tap.context = context;
            if (data.block) window.tap.blocks?.push({ ...data, context });
            else window.tap.onsetMs = data.onsetMs;
          };
        });
      }
      return connect.apply(this, args);
    };
  });
}

/** The left channel while `act` runs, and for `secs` of sound after it. */
export async function record(page, secs, act = () => {}) {
  await page.evaluate(() => {
    window.tap.blocks = [];
  });
  await act();
  const { text, ...rest } = await page.evaluate(async (secs) => {
    const { tap } = window;
    const [before, giveUpMs] = [tap.blocks.length, performance.now() + 1000 * (secs + 20)];
    while ((tap.blocks.length - before) * 1024 < secs * (tap.context?.sampleRate ?? 1)) {
      if (performance.now() > giveUpMs) throw new Error("The page plays nothing");
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    const blocks = tap.blocks.filter(({ context }) => context === tap.context);
    tap.blocks = undefined;
    const bytes = blocks.map(({ block }) => String.fromCharCode(...new Uint8Array(block.buffer)));
    return {
      text: btoa(bytes.join("")),
      rateHz: tap.context.sampleRate,
    };
  }, secs);
  return {
    samples: new Float32Array(Uint8Array.from(Buffer.from(text, "base64")).buffer),
    ...rest,
  };
}

/** What a page plays for `secs` from the start of the sound that `act` causes. It starts in silence. */
export async function heard(page, secs, act) {
  return part(fromOnset(await record(page, secs + 0.2, act)), 0, secs);
}
