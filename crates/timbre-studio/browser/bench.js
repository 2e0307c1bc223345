// How quickly the studio answers, in a headless browser: `npm run bench [-- NOTE [LIBRARY]]`.
// With no files it uses the built-in voice, which lasts 2 s. Run nothing else meanwhile.

import { resolve } from "node:path";
import { check, choose, drop, idle, launch, press, serve, slider, visit } from "./studio.js";
import { record } from "./tap.js";

const MOVES = 15;
const KEYS = 60;
const PLAYING_SECS = 60;

const [note, library] = process.argv
  .slice(2)
  .map((path) => resolve(process.env.INIT_CWD ?? "", path));

function report(name, times) {
  const sorted = times.toSorted((first, second) => first - second);
  const [median, worst] = [sorted[sorted.length >> 1], sorted.at(-1)].map((ms) =>
    ms.toFixed(0).padStart(4),
  );
  console.log(`${name.padEnd(44)} median ${median} ms, slowest ${worst} ms`);
}

/**
 * From the slider's event to the start of the new sound. No value comes twice, so no result comes
 * from the cache.
 */
async function moves(page, name) {
  const times = [];
  for (let move = 0; move < MOVES; move += 1) {
    await slider(page, name).press("ArrowRight");
    await idle(page);
    times.push(await page.evaluate(() => window.times.startedMs - window.times.movedMs));
  }
  return times;
}

async function sliders(page) {
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    window.times = {};
    addEventListener(
      "input",
      ({ timeStamp }) => Object.assign(window.times, { movedMs: timeStamp }),
      true,
    );
    AudioBufferSourceNode.prototype.start = function (...args) {
      start.apply(this, args);
      window.times.startedMs = performance.now();
    };
  });
  if (note) await drop(page, note);
  for (const level of ["Partials", "HLA", "MDA"]) {
    await check(page, level);
    for (const name of ["Pitch", "Length", "Brightness", "Attack", "Morph"]) {
      await press(page, "Reset all");
      if (name === "Morph") await choose(page, "Morph to", "Bowed string");
      report(`${level}: ${name}`, await moves(page, name));
    }
    for (const name of ["Pitch", "Length", "Brightness"])
      await slider(page, name).press("ArrowLeft");
    await idle(page);
    report(`${level}: Morph, with three more edits`, await moves(page, "Morph"));
  }
}

/**
 * From the key's event until its first samples reach the page, and until the audio thread plays
 * them.
 */
async function keys(page) {
  await page.evaluate(() =>
    addEventListener(
      "keydown",
      ({ timeStamp }) =>
        Object.assign(window, { keyMs: Date.now() - (performance.now() - timeStamp) }),
      true,
    ),
  );
  const worker = page.workers()[0];
  await worker.evaluate(() => {
    const { postMessage } = MessagePort.prototype;
    let wasSounding = false;
    MessagePort.prototype.postMessage = function (block, ...rest) {
      const isSounding = new Float32Array(block).some((sample) => sample !== 0);
      if (isSounding && !wasSounding) self.arrivalMs = Date.now();
      wasSounding = isSounding;
      postMessage.call(this, block, ...rest);
    };
  });
  const [arrivals, onsets] = [[], []];
  for (let key = 0; key < KEYS; key += 1) {
    await record(page, 0.1, () => page.keyboard.down("h"));
    const [keyMs, onsetMs] = await page.evaluate(() => [window.keyMs, window.taps.at(-1).onsetMs]);
    arrivals.push((await worker.evaluate(() => self.arrivalMs)) - keyMs);
    onsets.push(onsetMs - keyMs);
    await page.keyboard.up("h");
    await press(page, "Silence");
    await page.waitForTimeout(10 * Math.random());
  }
  report("From a key to its samples at the page", arrivals);
  report("From a key, after silence, to being played", onsets);
}

/** Eight notes a second, in chords of four over a held one. A dropout leaves exact zeros. */
async function playing(page) {
  await page.keyboard.down("a");
  await record(page, 0.3);
  const { samples, rateHz } = await record(page, 0.1, async () => {
    const [letters, endMs] = ["sdfghjkl", Date.now() + 1000 * PLAYING_SECS];
    for (let step = 0; Date.now() < endMs; step += 1) {
      await page.keyboard.up(letters[(3 * step + 4) % 8]);
      await page.keyboard.down(letters[(3 * step) % 8]);
      await page.waitForTimeout(125);
    }
  });
  let [gaps, zeros] = [0, 0];
  for (const sample of samples) {
    zeros = sample === 0 ? zeros + 1 : 0;
    gaps += zeros === 64 ? 1 : 0;
  }
  const own = await page.getByText(/^Buffer/).textContent();
  console.log(
    `${(samples.length / rateHz).toFixed(0)} s of playing: ${gaps} gaps in the output. The page says: ${own}`,
  );
}

const [server, browser] = [await serve(), await launch()];
try {
  const page = await visit(browser, server.address);
  await sliders(page);
  await page.getByRole("link", { name: "Instrument" }).click();
  await idle(page);
  if (library) await drop(page, library);
  await keys(page);
  await playing(page);
} finally {
  await browser.close();
  await server.stop();
}
