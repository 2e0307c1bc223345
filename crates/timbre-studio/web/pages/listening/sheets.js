// What the listener sees at each stage of a test.

import { make } from "../../core/dom.js";
import { counted } from "../../core/numbers.js";
import { button } from "../../ui/controls.js";
import { box } from "../../ui/layout.js";
import { slider } from "../../ui/slider.js";
import { GRADES, PRACTICE_TRIALS, VERSIONS } from "./test.js";

/** @typedef {import("./test.js").Test} Test */
/** @typedef {import("../../audio/output.js").Sound} Sound */

/** @type {Record<string, string>} */
const ABOUT = {
  recording: "The note as it was recorded",
  partials: "A sum of sine waves",
  hla: "90 numbers for each partial",
  mda: "180 numbers in all",
  ida: "One model of the whole instrument",
};

/** @param {string} text */
export const heading = (text) => make("h2", { tabindex: -1 }, text);

/** @param {string} text */
export const paragraph = (text) => make("p", {}, text);

/** @param {() => void} begin */
export function welcome(begin) {
  return [
    heading("How faithful are the models?"),
    paragraph(`In each trial you hear a recorded note, A, and two more, B and C. One of those is the recording again, and
      the other a model of it. You are not told which, and grade how far each falls short of A.`),
    paragraph(`A short training comes first. Use headphones, and set the volume before you start. Your answers stay in
      this browser, also over a reload.`),
    button("Start the test", begin, { class: "primary" }),
  ];
}

/**
 * @param {Test} test
 * @param {Sound[]} sounds One for each version.
 * @param {(sound: Sound) => void} play
 * @param {() => void} next
 */
export function examples({ versions, trials }, sounds, play, next) {
  const cards = versions.map((version, index) =>
    box(
      "card",
      button(VERSIONS[version], () => play(sounds[index])),
      paragraph(ABOUT[version]),
    ),
  );
  return [
    heading("Training: hear what can go wrong"),
    paragraph(`These are the versions of ${trials[0].note.name}. In the test they have no names.`),
    box("cards", ...cards),
    paragraph(`Grade a sound 4 or more if it could be another take on the same instrument. Keep the lower grades for one
      that has changed its character, or sounds damaged.`),
    button(`Go on to ${counted(PRACTICE_TRIALS, "practice trial")}`, next, { class: "primary" }),
  ];
}

/**
 * @param {Test} test
 * @param {Record<"A" | "B" | "C", Sound>} sounds
 * @param {(sound: Sound) => void} play
 * @param {(grades: {B: number, C: number}) => void} answer
 */
export function trial({ trials, answers }, sounds, play, answer) {
  const [done, { reference, version }] = [answers.length, trials[answers.length]];
  const isPractice = done < PRACTICE_TRIALS;
  const [number, count] = isPractice
    ? [done + 1, PRACTICE_TRIALS]
    : [done + 1, trials.length].map((n) => n - PRACTICE_TRIALS);
  const unheard = new Set(["A", "B", "C"]);
  const grades = { B: 5, C: 5 };
  const status = make(
    "p",
    { class: "muted", "aria-live": "polite" },
    "Hear all three before you go on. The keys A, B and C play them.",
  );
  let isRevealed = !isPractice;

  const next = button(
    isPractice ? "Show which was which" : "Next",
    () => {
      if (isRevealed) return answer(grades);
      isRevealed = true;
      status.textContent = `${reference} was the recording, and the other its ${VERSIONS[version]}.`;
      next.textContent = "Next";
    },
    { class: "primary", disabled: "" },
  );

  /** @param {"A" | "B" | "C"} letter */
  function playButton(letter) {
    const hear = () => {
      play(sounds[letter]);
      unheard.delete(letter);
      next.disabled = unheard.size > 0;
    };
    return button(`Play ${letter}`, hear, { "aria-keyshortcuts": letter });
  }

  /** @param {"B" | "C"} letter */
  function card(letter) {
    const words = paragraph(GRADES[4]);
    const grade = slider(
      { label: `Grade of ${letter}`, span: [1, 5], step: 0.1, format: (value) => value.toFixed(1) },
      (value) => {
        grades[letter] = value;
        words.textContent = GRADES[Math.round(value) - 1];
      },
    );
    grade.set(grades[letter]);
    return box("card", playButton(letter), grade, words);
  }

  return [
    heading(`${isPractice ? "Practice" : "Trial"} ${number} of ${count}`),
    make("progress", { value: done, max: trials.length, "aria-label": "Trials done" }),
    box(
      "cards",
      box("card", playButton("A"), paragraph("The recording, to compare with")),
      card("B"),
      card("C"),
    ),
    status,
    next,
  ];
}
