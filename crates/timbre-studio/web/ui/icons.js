// Small line drawings, on a square of 16.

const PATHS = {
  play: "M5 3.2v9.6L12.5 8z",
  stop: "M4.5 4.5h7v7h-7z",
  loop: "M2.5 8V7a2.5 2.5 0 0 1 2.5-2.5h8m-2-2 2 2-2 2M13.5 8v1a2.5 2.5 0 0 1-2.5 2.5H3m2 2-2-2 2-2",
  undo: "M5.5 3 2.5 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H7",
  redo: "M10.5 3l3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H9",
  reset: "M3 2.5V6h3.5M3.3 6A5 5 0 1 1 3.5 10.3",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  fit: "M2 3.5v9M14 3.5v9M4.5 8h7M6.5 6l-2 2 2 2M9.5 6l2 2-2 2",
  close: "M4 4l8 8M12 4l-8 8",
  theme: "M13 9.5A5.5 5.5 0 1 1 6.5 3 4.8 4.8 0 0 0 13 9.5z",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const space = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(space, "svg");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(space, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
