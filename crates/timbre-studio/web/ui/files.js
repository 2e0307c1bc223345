// The list of the user's files, where they can be removed.

import { make } from "../core/dom.js";
import { counted } from "../core/numbers.js";
import { runAlone } from "../core/runner.js";
import { removeItem, shelf } from "../core/shelf.js";
import { button } from "./controls.js";
import { group, hint } from "./layout.js";

export function filesButton() {
  const list = make("ul", { class: "list" });
  const limits = hint();
  const close = button("Close", () => dialog.close());
  const dialog = make(
    "dialog",
    { "aria-label": "Your files" },
    group("Your files", list, limits, close),
  );
  document.body.append(dialog);

  /** @param {import("../core/shelf.js").Item} item */
  function row({ id, name, kind, members }) {
    const remove = async () => {
      await runAlone("Removing", (call) => removeItem(id, call));
      close.focus();
    };
    return make(
      "li",
      { class: "row" },
      make("span", { class: "name" }, name),
      make("span", { class: "muted" }, kind === "set" ? counted(members.length, "sound") : kind),
      button("Remove", remove, { "aria-label": `Remove ${name}` }),
    );
  }

  shelf.addEventListener("change", () => {
    const rows = shelf.items.filter((item) => !item.builtIn).map(row);
    list.replaceChildren(
      ...(rows.length > 0
        ? rows
        : [make("li", {}, "Drop sounds, models or a folder on any page.")]),
    );
    const { files, heldBytes, uploadBytes } = shelf.limits;
    limits.textContent = `The studio can hold ${files} files and ${heldBytes / 1e9} GB, and takes ${uploadBytes / 1e6} MB
      in one drop. Removing a file leaves it on your disk.`;
  });
  return button("Files", () => dialog.showModal());
}
