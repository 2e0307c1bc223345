// The frame around the pages: which is shown, where a new file goes, and the keys that all share.

import { setVolume } from "./audio/output.js";
import { make, part } from "./core/dom.js";
import { acceptDrops, openButton } from "./core/drop.js";
import { signed } from "./core/numbers.js";
import { runAlone } from "./core/runner.js";
import { loadShelf, shelf } from "./core/shelf.js";
import { themeButton } from "./core/theme.js";
import * as bases from "./pages/bases/page.js";
import * as hits from "./pages/hits/page.js";
import * as instrument from "./pages/instrument/page.js";
import * as landscape from "./pages/landscape/page.js";
import * as listening from "./pages/listening/page.js";
import * as mosaic from "./pages/mosaic/page.js";
import * as sound from "./pages/sound/page.js";
import { filesButton } from "./ui/files.js";
import { slider } from "./ui/slider.js";

/** @typedef {import("./ui/layout.js").Page} Page */

/** @type {Record<string, {TITLE: string, KINDS: string[], create: () => Page}>} */
const PAGES = { sound, instrument, bases, mosaic, landscape, hits, listening };

/** @type {Map<string, Page>} */
const created = new Map();
let shown = "";

const links = Object.entries(PAGES).map(([name, { TITLE }]) =>
  make("a", { href: `#${name}` }, TITLE),
);

function addressed() {
  const name = location.hash.slice(1);
  return Object.hasOwn(PAGES, name) ? name : "sound";
}

/**
 * @param {string} name
 * @param {import("./core/shelf.js").Item} [item] For the page to open.
 */
function show(name, item) {
  const page = created.get(name) ?? PAGES[name].create();
  created.set(name, page);
  if (name !== shown) {
    created.get(shown)?.leave();
    shown = name;
    part("main").replaceChildren(make("h1", { class: "unseen" }, PAGES[name].TITLE), page.element);
    document.title = `${PAGES[name].TITLE} · timbre studio`;
    for (const link of links) link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
    if (name !== addressed()) location.hash = name;
    page.enter();
  }
  if (item) page.open(item);
}

/**
 * A file goes to the page that is shown, or else to the first that can use it.
 * @param {import("./core/shelf.js").Item[]} items
 */
function deliver([item]) {
  const isLibrary = /\.sfz$/i.test(item?.name);
  const names = [
    isLibrary && addressed() === "sound" ? "instrument" : addressed(),
    ...Object.keys(PAGES),
  ];
  const name = names.find((one) => PAGES[one].KINDS.includes(item?.kind));
  show(name ?? addressed(), name ? item : undefined);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const page = created.get(shown);
  const key = event.key.toLowerCase();
  // If a control has the focus, the space bar operates that control instead.
  const isFree = !(
    event.target instanceof Element &&
    event.target.closest("button, select, dialog, [type=checkbox]")
  );
  if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y") && page?.editor) {
    event.preventDefault();
    page.editor[key === "y" || event.shiftKey ? "redo" : "undo"]();
  } else if (key === " " && isFree && page?.onSpace) {
    event.preventDefault();
    if (!event.repeat) page.onSpace();
  }
}

part("nav").append(...links);
part(".tools").append(
  slider(
    { label: "Volume", span: [-30, 30], step: 1, initial: 0, format: (db) => `${signed(db)} dB` },
    setVolume,
  ).element,
  openButton("Open files", "multiple", deliver),
  openButton("Open folder", "webkitdirectory", deliver),
  filesButton(),
  themeButton(),
);

runAlone("Starting", async () => {
  await loadShelf();
  acceptDrops(deliver);
  addEventListener("hashchange", () => show(addressed()));
  addEventListener("keydown", onKey);
  // After a reload, the user stays on the page that they were on.
  if (location.hash && addressed() !== "sound") show(addressed());
  else deliver(shelf.items.filter((item) => !item.builtIn));
});
