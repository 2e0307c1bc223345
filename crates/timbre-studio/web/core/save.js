// Handing a result to the browser, which saves it. The server writes no file.

import { make } from "./dom.js";
import { runAlone } from "./runner.js";

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Saves the file that a job makes.
 * @param {string} stem
 * @param {string} job
 * @param {unknown} args
 * @param {BlobPart[]} [upload]
 */
export function save(stem, job, args, upload) {
  runAlone("Saving", async (call) => {
    /** @type {{bytes: Uint8Array<ArrayBuffer>, ending: string}} */
    const { bytes, ending } = await call(job, args, upload);
    download(stem + ending, bytes);
  });
}

/**
 * @param {string} stem
 * @param {import("../audio/output.js").Sound | undefined} sound
 */
export function saveSound(stem, sound) {
  if (sound) save(stem, "files/wav", sound.rateHz, [sound.samples]);
}
