// The Instrument page: recordings or a model, played through the real-time synthesiser.

import { Live } from "../../audio/live.js";
import { make } from "../../core/dom.js";
import { Editor } from "../../core/editor.js";
import { counted, duration } from "../../core/numbers.js";
import { save } from "../../core/save.js";
import { builtIn, SOUNDS, stemOf } from "../../core/shelf.js";
import { button, choices } from "../../ui/controls.js";
import { box, group, hint, layout } from "../../ui/layout.js";
import { NONE, picker } from "../../ui/picker.js";
import { dot, Plot } from "../../ui/plot.js";
import { liveControls } from "./controls.js";
import { KEY_SPAN, keyboard } from "./keyboard.js";
import { midiButton } from "./midi.js";
import { Take } from "./take.js";
import { Waterfall } from "./waterfall.js";

export const TITLE = "Instrument";
export const KINDS = ["set", "ida", "recordings", ...SOUNDS];

/** @typedef {{source: number, toward: number, keepsRecordings: boolean}} State */

/** @param {State} state */
const choiceOf = (state) => ({ ...state, toward: state.toward || null });

/** @returns {import("../../ui/layout.js").Page} */
export function create() {
  /** @type {Live | undefined} It is open only while the page is shown. */
  let live;
  let isLoaded = false;
  /** @type {number[][]} The key and the loudness of each note that the instrument was made from. */
  let notes = [];
  const take = new Take();

  const initial = {
    source: builtIn("Voice"),
    toward: builtIn("Plucked string"),
    keepsRecordings: false,
  };
  const editor = new Editor(initial, { label: "Building the instrument", show, apply });
  const source = picker("Made from", KINDS, (id) => editor.change({ source: id }));
  const toward = picker("Morph to", KINDS, (id) => editor.change({ toward: id }), "Nothing");
  const size = choices(
    "Kind of instrument",
    { small: "Small model", kept: "Keep the recordings" },
    (kind) => editor.change({ keepsRecordings: kind === "kept" }),
  );
  const controls = liveControls((name, value) => perform({ set: [name, value] }));
  const keys = keyboard((key, velocity) => perform({ key: [key, velocity] }));
  const waterfall = new Waterfall();
  const health = make("span", { class: "muted" });
  const map = new Plot({
    label: "The notes that the instrument was made from",
    title: "Made from these notes",
    axes: () => ({
      x: { span: KEY_SPAN, format: null, marks: [] },
      y: { span: [-0.15, 1.15], marks: [0, 1], format: (loudness) => (loudness ? "loud" : "soft") },
    }),
    paint(pen, x, y) {
      for (const [key, loudness] of notes) dot(pen, [x.at(key), y.at(loudness)], 4, "second");
    },
  });
  const saveTake = button("Save the take", () =>
    save(`${stem()}-take`, "instrument/take", [choiceOf(editor.state), take.gestures]),
  );
  saveTake.title = "What you have played since your last long rest, as audio";
  saveTake.disabled = true;
  const stem = () => stemOf(editor.state.source);

  /** @param {import("./midi.js").Gesture} gesture */
  function perform(gesture) {
    if (!live) return;
    if (isLoaded) live.send({ play: gesture });
    take.add(gesture);
    keys.show(take.down);
    if (typeof gesture === "object" && "set" in gesture) controls.show(...gesture.set);
    saveTake.disabled = take.isEmpty;
  }

  /** @param {State} state */
  function show(state) {
    source.set(state.source);
    toward.set(state.toward);
    controls.show("morph", take.controls.get("morph") ?? 0, { isDisabled: !state.toward });
    size.set(state.keepsRecordings ? "kept" : "small");
  }

  /** @type {import("../../core/editor.js").Handlers<State>["apply"]} */
  async function apply(state, call) {
    notes = await call("instrument/build", choiceOf(state));
    map.redraw();
    map.canvas.ariaLabel = `The instrument was made from ${counted(notes.length, "note")}`;
    live?.send({ instrument: choiceOf(state) });
    if (!isLoaded) for (const gesture of take.settings) live?.send({ play: gesture });
    isLoaded = live !== undefined;
  }

  return {
    element: layout({
      left: [size, midiButton(perform), button("Silence", () => perform("silence"))],
      right: [health],
      stage: [
        box("instrument fill", waterfall, map, keys),
        hint(
          "Play with the pointer or the letters from A to L; Z and X change the octave. Drop a folder of notes or an SFZ library.",
        ),
      ],
      groups: [group("Instrument", source, toward), ...controls.groups],
      saves: [
        saveTake,
        button("Save instrument", () => save(stem(), "instrument/model", choiceOf(editor.state))),
      ],
    }),
    enter() {
      live = new Live(({ bufferSecs, dropouts }) => {
        health.textContent = `Buffer ${duration(bufferSecs)} · ${counted(dropouts, "dropout")}`;
      });
      waterfall.start(live);
      editor.refresh();
    },
    leave() {
      keys.letGo();
      if (take.down.size > 0) perform("silence");
      waterfall.stop();
      live?.close();
      [live, isLoaded] = [undefined, false];
    },
    open: ({ id }) => editor.change({ source: id, toward: NONE, keepsRecordings: true }),
  };
}
