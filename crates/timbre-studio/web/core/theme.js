// Light or dark theme. It follows the system until the user chooses.

import { iconButton } from "../ui/controls.js";
import { make } from "./dom.js";
import { recall, remember } from "./storage.js";

const KEY = "timbre-theme";
const system = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;

/** @type {Map<string, string>} */
const colours = new Map();

/** Fires "change" when the theme changes. */
export const theme = new EventTarget();

function changed() {
  colours.clear();
  theme.dispatchEvent(new Event("change"));
}

system.addEventListener("change", changed);
root.dataset.theme = String(recall(KEY) ?? "");

export function isDark() {
  return root.dataset.theme ? root.dataset.theme === "dark" : system.matches;
}

/** @param {string} name A colour variable of theme.css, which a canvas cannot resolve. */
export function colour(name) {
  if (!colours.has(name)) {
    const probe = root.appendChild(make("i"));
    probe.style.color = `var(--${name})`;
    colours.set(name, getComputedStyle(probe).color);
    probe.remove();
  }
  return colours.get(name) ?? "";
}

export function themeButton() {
  return iconButton("theme", "Switch between light and dark", () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    remember(KEY, root.dataset.theme);
    changed();
  });
}
