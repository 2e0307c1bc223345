// Data that survives a reload. The browser keeps it for this address and port only.

import { showError } from "./status.js";

/**
 * @param {string} key
 * @returns {unknown} Null if there is nothing, or the browser forbids it.
 */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value ?? null));
  } catch {
    showError("This browser cannot store data for the studio, so a reload will lose this");
  }
}
