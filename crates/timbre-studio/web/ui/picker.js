// A menu of the files that suit one use.

import { make } from "../core/dom.js";
import { shelf } from "../core/shelf.js";
import { menu } from "./controls.js";

/** The value for no file. No file has it as its id. */
export const NONE = 0;

/**
 * @param {string} label
 * @param {string[]} kinds With "sound", the recordings of each set are offered one by one too.
 * @param {(id: number) => void} change
 * @param {string} [none] The text for no file, if that can be chosen.
 * @returns {import("./controls.js").Control<number>}
 */
export function picker(label, kinds, change, none) {
  const { element, select } = menu(label, {}, (value) => change(Number(value)));
  const removed = make("option", { disabled: "" }, "(removed)");
  let chosen = NONE;

  function fill() {
    const option = (/** @type {import("../core/shelf.js").Named} */ file) =>
      new Option(file.name, String(file.id));
    const fitting = shelf.items.filter((item) => kinds.includes(item.kind));
    const sets = kinds.includes("sound")
      ? shelf.items.filter((item) => item.members.length > 0)
      : [];
    const groups = [false, true].flatMap((builtIn) => [
      {
        name: builtIn ? "Built in" : "Your files",
        members: fitting.filter((item) => item.builtIn === builtIn),
      },
      ...sets.filter((item) => item.builtIn === builtIn),
    ]);
    const filled = groups.filter(({ members }) => members.length > 0);
    select.replaceChildren(
      ...(none ? [option({ id: NONE, name: none })] : []),
      ...filled.map(({ name, members }) =>
        make("optgroup", { label: name }, ...members.map(option)),
      ),
    );
    set(chosen);
  }

  /** @param {number} id */
  function set(id) {
    chosen = id;
    removed.remove();
    select.value = String(id);
    if (select.selectedIndex < 0) select.appendChild(removed).selected = true;
  }

  shelf.addEventListener("change", fill);
  fill();
  return { element, set };
}
