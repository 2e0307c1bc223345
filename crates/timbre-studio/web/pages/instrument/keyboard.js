// The keys on the screen, which a pointer and the computer's own keys play.

import { arrows, isShortcut, make, onDrag, onKeys } from "../../core/dom.js";
import { clamp, noteName, upTo } from "../../core/numbers.js";

/**
 * Seven octaves from C1. Each key has a semitone's width at the back, so that plots line up with
 * them.
 */
const LOWEST = 24;
const COUNT = 84;
export const KEY_SPAN = [LOWEST - 0.5, LOWEST + COUNT - 0.5];

const WHITE = [0, 2, 4, 5, 7, 9, 11];

/** The computer's keys from C up, by their places on a US keyboard. */
const LETTERS = [..."AWSEDFTGYHUJKOL"];
const TYPED_VELOCITY = 0.8;

/** @param {(key: number, velocity: number) => void} play A velocity of 0 releases it. */
export function keyboard(play) {
  let firstTyped = 60;
  let focused = 60;
  /** @type {Map<string, number>} The key that each finger or letter holds down. */
  const held = new Map();

  /**
   * @param {string} holder
   * @param {number} [key] With none, the holder releases its key.
   */
  function hold(holder, key, velocity = TYPED_VELOCITY) {
    const old = held.get(holder);
    if (old === key) return;
    held.delete(holder);
    // Press the new key before releasing the old one, for legato.
    if (key !== undefined) {
      held.set(holder, key);
      play(key, velocity);
    }
    if (old !== undefined) play(old, 0);
  }

  const keys = upTo(COUNT).map((index) => {
    const white = WHITE.indexOf(index % 12);
    const [left, width] =
      white < 0 ? [index, 1] : [index - (index % 12) + (white * 12) / 7, 12 / 7];
    const attributes = {
      class: white < 0 ? "black" : undefined,
      "aria-label": noteName(LOWEST + index),
    };
    const key = make("button", { type: "button", "aria-pressed": "false", ...attributes });
    key.style.left = `${(100 * left) / COUNT}%`;
    key.style.width = `${(100 * width) / COUNT}%`;
    return key;
  });
  const label = "Keyboard. The arrows choose a key, and Enter holds it down";
  const element = make(
    "div",
    { class: "keyboard touchable", role: "toolbar", "aria-label": label },
    ...keys,
  );

  function relabel() {
    keys.forEach((key, index) => {
      const letter = make("kbd", {}, LETTERS[LOWEST + index - firstTyped] ?? "");
      key.replaceChildren(letter, index % 12 === 0 ? noteName(LOWEST + index) : "");
      key.tabIndex = LOWEST + index === focused ? 0 : -1;
    });
  }
  relabel();

  onDrag(element, (press) => {
    const finger = `pointer ${press.pointerId}`;
    const move = (/** @type {PointerEvent} */ { clientX, clientY }) => {
      const under = document.elementFromPoint(clientX, clientY);
      const index = keys.findIndex((key) => key.contains(under));
      if (index < 0) return hold(finger);
      // Nearer its front, a key is struck harder.
      const { top, height } = keys[index].getBoundingClientRect();
      hold(finger, LOWEST + index, clamp(0.3 + (0.75 * (clientY - top)) / height, 0.3, 1));
    };
    move(press);
    return { move, end: () => hold(finger) };
  });
  onKeys(element, {
    ...arrows((right, up) => {
      focused = clamp(focused + right + 12 * up, LOWEST, LOWEST + COUNT - 1);
      relabel();
      keys[focused - LOWEST].focus();
    }),
    Enter: (event) => hold(event.code, focused),
    " ": (event) => hold(event.code, focused),
  });

  addEventListener("keydown", (event) => {
    if (!element.isConnected || isShortcut(event) || !event.code.startsWith("Key")) return;
    const letter = event.code.slice(3);
    const octaves = { Z: -1, X: 1 }[letter];
    if (!octaves && !LETTERS.includes(letter)) return;
    // A menu that has the focus would jump to a file of that letter.
    event.preventDefault();
    if (event.repeat) return;
    if (!octaves) return hold(event.code, firstTyped + LETTERS.indexOf(letter));
    firstTyped = clamp(firstTyped + 12 * octaves, LOWEST, LOWEST + COUNT - 12);
    relabel();
  });
  addEventListener("keyup", (event) => hold(event.code));
  const letGo = () => {
    for (const holder of [...held.keys()]) hold(holder);
  };
  addEventListener("blur", letGo);

  return {
    element,
    letGo,
    /** @param {Set<number>} down */
    show(down) {
      keys.forEach((key, index) => {
        const pressed = String(down.has(LOWEST + index));
        if (key.ariaPressed !== pressed) key.ariaPressed = pressed;
      });
    },
  };
}
