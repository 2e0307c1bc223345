// Records what a page sends to the loudspeakers. The page knows nothing of it.

import { fromOnset, part } from "./signals.js";

const WORKLET = `registerProcessor("tap", class extends AudioWorkletProcessor {
  #block = new Float32Array(1024);
  #filled = 0;
  #isSounding = false;
  process([[left]]) {
    const isSounding = left?.some((sample) => sample !== 0) ?? false;
    if (isSounding !== this.#isSounding) this.port.postMessage({ isSounding, ...(isSounding && { onsetMs: Date.now() }) });
    this.#isSounding = isSounding;
    this.#block.set(left ?? new Float32Array(128), this.#filled);
    this.#filled = (this.#filled + 128) % 1024;
    if (this.#filled === 0) this.port.postMessage({ block: this.#block });
    return true;
  }
});`;

/** A page's routes cannot intercept a worklet's module, so the browser's own session serves it. */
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

/** The page has an output for each sample rate, and each gets a tap. */
export async function installTap(page) {
  await page.addInitScript(() => {
    const { connect } = AudioNode.prototype;
    window.taps = [];
    AudioNode.prototype.connect = function (...args) {
      const { context } = this;
      if (args[0] === context.destination) {
        const tap = { rateHz: context.sampleRate, blocks: [], isSounding: false, onsetMs: 0 };
        window.taps.push(tap);
        context.audioWorklet.addModule("tap.js").then(() => {
          const node = new AudioWorkletNode(context, "tap");
          connect.call(connect.call(this, node), context.destination);
          node.port.onmessage = ({ data: { block, ...news } }) => {
            Object.assign(tap, news);
            if (block) tap.blocks.push(block);
          };
        });
      }
      return connect.apply(this, args);
    };
  });
}

/**
 * Records while `act` runs, and then until `secs` have passed: from the end of `act`, or from the
 * first sound.
 */
async function capture(page, secs, act, isFromOnset) {
  await page.evaluate(() => window.taps.map(({ blocks }) => blocks.splice(0).length));
  await act();
  const { text, rateHz } = await page.evaluate(
    async ([secs, isFromOnset]) => {
      const onset = ({ blocks }) =>
        blocks.findIndex((block) => block.some((x) => Math.abs(x) > 1e-4));
      const ends = window.taps.map(({ blocks }) => blocks.length);
      for (const giveUpMs = Date.now() + 1000 * (secs + 30); Date.now() < giveUpMs; ) {
        const tap =
          window.taps.find((one) => onset(one) >= 0) ?? (!isFromOnset && window.taps.at(-1));
        const from = tap && (isFromOnset ? onset(tap) + 1 : (ends[window.taps.indexOf(tap)] ?? 0));
        if (tap && 1024 * (tap.blocks.length - from) >= secs * tap.rateHz) {
          const bytes = tap.blocks.map((block) =>
            String.fromCharCode(...new Uint8Array(block.buffer)),
          );
          return { text: btoa(bytes.join("")), rateHz: tap.rateHz };
        }
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      throw new Error("The page plays nothing");
    },
    [secs, isFromOnset],
  );
  return { samples: new Float32Array(Uint8Array.from(Buffer.from(text, "base64")).buffer), rateHz };
}

/** The left channel while `act` runs, and for `secs` after it. */
export function record(page, secs, act = () => {}) {
  return capture(page, secs, act, false);
}

export async function untilSilent(page) {
  await page.waitForFunction(() => window.taps.every(({ isSounding }) => !isSounding));
  // The block with the end of the sound has not arrived yet.
  if (await page.evaluate(() => window.taps.length)) await record(page, 0.05);
}

/** The first `secs` of the sound that `act` causes, once all before it has died away. */
export async function heard(page, secs, act) {
  await untilSilent(page);
  return part(fromOnset(await capture(page, secs, act, true)), 0, secs);
}
