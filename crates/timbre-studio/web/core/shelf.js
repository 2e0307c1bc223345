// The files that the server holds.

import { request } from "./request.js";

/** @typedef {{id: number, name: string}} Named */
/**
 * One file or a set of recordings. The kind is "sound", "set", "partials" or that of a model.
 * @typedef {Named & {kind: string, members: Named[], builtIn: boolean}} Item
 */
/** @typedef {{path: string, file: File}} Upload */

/** The kinds that hold one sound. */
export const SOUNDS = ["sound", "partials", "hla", "mda"];

export const shelf = Object.assign(new EventTarget(), {
  /** @type {Item[]} */
  items: [],
  limits: { uploadBytes: 0, heldBytes: 0, files: 0 },
});

export async function loadShelf() {
  Object.assign(shelf, await request("files/list", null));
  shelf.dispatchEvent(new Event("change"));
}

/** @param {Item[]} items */
const withMembers = (items) => items.flatMap((item) => [item, ...item.members]);

/** @param {string} name */
export function builtIn(name) {
  const found = withMembers(shelf.items.filter((item) => item.builtIn)).find(
    (one) => one.name === name,
  );
  if (!found) throw new Error(`No sound called ${name} is built in`);
  return found.id;
}

/**
 * A file's name without folders or extension, to name what is saved from it.
 * @param {number} id
 */
export function stemOf(id) {
  const name = withMembers(shelf.items).find((one) => one.id === id)?.name ?? "sound";
  return name.replace(/^.*\//, "").replace(/(\.[a-z-]+)?\.json$|\.\w+$/i, "") || "sound";
}

/** @param {Item} item A set stands for its first recording. */
export function firstFile(item) {
  return (item.members[0] ?? item).id;
}

/**
 * @param {Upload[]} uploads
 * @param {import("./runner.js").Call} call
 * @returns {Promise<Item[]>} The new items.
 */
export async function addFiles(uploads, call) {
  const { uploadBytes, files } = shelf.limits;
  const megabytes = (/** @type {number} */ bytes) => `${Math.ceil(bytes / 1e6)} MB`;
  const manifest = uploads.map(({ path, file }) => [path, file.size]);
  const blobs = uploads.map(({ file }) => file);
  const bytes = new Blob([JSON.stringify(manifest), "\n", ...blobs]).size;
  if (uploads.length > files)
    throw new Error(`One drop may have at most ${files} files, and this has more`);
  if (bytes > uploadBytes) {
    const advice = "Name a large folder on the command line instead";
    throw new Error(
      `One drop may be at most ${megabytes(uploadBytes)}, not ${megabytes(bytes)}. ${advice}`,
    );
  }
  /** @type {number[]} */
  const ids = await call("files/add", manifest, blobs);
  await loadShelf();
  return shelf.items.filter((item) => ids.includes(item.id));
}

/**
 * @param {number} id
 * @param {import("./runner.js").Call} call
 */
export async function removeItem(id, call) {
  await call("files/remove", id);
  await loadShelf();
}
