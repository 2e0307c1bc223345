// Files that come from the user: dropped on the page, or chosen in the system's dialog.

import { button } from "../ui/controls.js";
import { make } from "./dom.js";
import { runAlone } from "./runner.js";
import { addFiles, shelf } from "./shelf.js";

/** @typedef {import("./shelf.js").Upload} Upload */
/** @typedef {(items: import("./shelf.js").Item[]) => void} Deliver */

/** @param {Deliver} deliver */
export function acceptDrops(deliver) {
  const { body } = document;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    body.classList.add("dropping");
  });
  addEventListener(
    "dragleave",
    (event) => event.relatedTarget || body.classList.remove("dropping"),
  );
  addEventListener("drop", (event) => {
    event.preventDefault();
    body.classList.remove("dropping");
    // The browser gives access to the items only during this event.
    const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file");
    const dropped = items.map((item) => item.webkitGetAsEntry() ?? item.getAsFile());
    if (dropped.length > 0) add(() => unpack(dropped), deliver);
  });
}

/**
 * @param {string} label
 * @param {"multiple" | "webkitdirectory"} kind
 * @param {Deliver} deliver
 */
export function openButton(label, kind, deliver) {
  const input = make("input", { type: "file", [kind]: "", hidden: "" });
  input.addEventListener("change", () => {
    const uploads = [...(input.files ?? [])].map((file) => ({
      path: file.webkitRelativePath || file.name,
      file,
    }));
    input.value = "";
    add(async () => uploads.filter(({ path }) => !path.includes("/.")), deliver);
  });
  return make(
    "span",
    {},
    button(label, () => input.click()),
    input,
  );
}

/**
 * @param {() => Promise<Upload[]>} gather
 * @param {Deliver} deliver
 */
function add(gather, deliver) {
  runAlone("Reading the files", async (call) => {
    const uploads = await gather();
    uploads.sort((first, second) => (first.path < second.path ? -1 : 1));
    deliver(await addFiles(uploads, call));
  });
}

/** @param {(FileSystemEntry | File | null)[]} waiting */
async function unpack(waiting) {
  /** @type {Upload[]} */
  const uploads = [];
  // One past the limit is enough for the drop to be refused.
  while (waiting.length > 0 && uploads.length <= shelf.limits.files) {
    const entry = waiting.pop();
    if (entry instanceof File) {
      uploads.push({ path: entry.name, file: entry });
    } else if (entry?.isFile) {
      const file = await new Promise((...ends) =>
        /** @type {FileSystemFileEntry} */ (entry).file(...ends),
      );
      uploads.push({ path: entry.fullPath.slice(1), file });
    } else if (entry) {
      const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
      /** @type {() => Promise<FileSystemEntry[]>} */
      const next = () => new Promise((...ends) => reader.readEntries(...ends));
      for (let batch = await next(); batch.length > 0; batch = await next()) {
        waiting.push(...batch.filter(({ name }) => !name.startsWith(".")));
      }
    }
  }
  return uploads;
}
