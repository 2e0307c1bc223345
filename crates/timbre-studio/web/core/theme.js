// Light or dark: as the system has it, until the user says otherwise.

import { iconButton } from "../ui/controls.js";
import { make } from "./dom.js";
import { recall, remember } from "./storage.js";

const KEY = "timbre-theme";
const system = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;

/** @type {Map<string, string>} */
const colours = new Map();

/** It has an event "change". */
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

/** @param {string} name Of a colour in theme.css. A canvas cannot resolve it by itself. */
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
