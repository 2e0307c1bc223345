// The Sound page: one sound at each level of description, to hear and to change.

import { Editor } from "../../core/editor.js";
import { Runner } from "../../core/runner.js";
import { save, saveSound } from "../../core/save.js";
import { builtIn, firstFile, SOUNDS, shelf, stemOf } from "../../core/shelf.js";
import { button, choices } from "../../ui/controls.js";
import { hint, layout } from "../../ui/layout.js";
import { Transport } from "../../ui/transport.js";
import { panel } from "./panel.js";
import { editOf, unedited } from "./state.js";
import { strips } from "./strips.js";
import { Timeline } from "./timeline.js";

/** @typedef {import("./state.js").State} State */

export const TITLE = "Sound";
export const KINDS = [...SOUNDS, "set"];

const LEVELS = { recording: "Recording", partials: "Partials", hla: "HLA", mda: "MDA" };

/** @type {Record<string, string>} */
const ABOUT = {
  recording:
    "The recording, in one channel. Edits go to its models. Click to play from a moment, scroll to zoom, and drag a handle.",
  partials:
    "The sound as a sum of sine waves that move. It keeps nearly all of the recording, and takes your edits.",
  hla: "High Level Attributes: one note as an envelope and some noise for each partial, in up to 90 numbers each.",
  mda: "Minimum Description Attributes: one whole note in up to 180 numbers.",
};

const ONE_NOTE =
  "This is a phrase, and the HLA and MDA describe one note: its notes or words run together. Use Partials instead.";

/** @returns {import("../../ui/layout.js").Page} */
export function create() {
  /** @type {{state: State, opened: import("./state.js").Opened} | undefined} What is heard. */
  let current;
  /** @type {import("./state.js").Description | undefined} */
  let description;
  const [describer, painter] = [new Runner(), new Runner()];

  const editor = new Editor(unedited(builtIn("Voice"), "recording"), {
    label: "Working on the sound",
    show,
    apply,
  });
  const timeline = new Timeline({
    play: (secs) => transport.play(secs),
    setAttribute,
    needPictures,
  });
  const transport = new Transport((secs) => timeline.locate(secs));
  const levels = choices("Level of description", LEVELS, (level) => editor.change({ level }));
  const settings = panel({ open, edit, setAttribute });
  const mixer = strips((list, strip) => {
    const old = editor.state[list];
    edit({
      [list]: old.includes(strip) ? old.filter((other) => other !== strip) : [...old, strip],
    });
  });
  const about = hint();
  timeline.element.append(transport.playhead);

  /** @param {number} id */
  function open(id) {
    const kind = shelf.items.find((item) => item.id === id)?.kind ?? "";
    editor.change(unedited(id, kind in LEVELS ? kind : "recording"));
  }

  /**
   * The recording cannot be edited, so an edit switches to the partials, where it is heard at once.
   * @param {Partial<State>} changes
   * @param {string} [gesture]
   */
  function edit(changes, gesture) {
    const { level, settings } = editor.state;
    // Length and sustain both set how long the sustain is, so a new length clears the sustain.
    const { sustain_secs: _, ...others } = settings;
    const freed = "length" in changes ? { settings: others } : {};
    editor.change(
      { level: level === "recording" ? "partials" : level, ...freed, ...changes },
      gesture,
    );
  }

  /**
   * @param {string} name
   * @param {number} [value]
   */
  function setAttribute(name, value) {
    const { [name]: _, ...others } = editor.state.settings;
    if (value === undefined) edit({ settings: others });
    else edit({ settings: { ...others, [name]: value } }, name);
  }

  /** @param {string} level */
  function fixedAt(level) {
    return current?.opened.levels.find(({ name }) => name === level)?.fixed ?? [];
  }

  /** @param {State} state */
  function show(state) {
    levels.set(state.level);
    settings.show(state, description?.values ?? {}, fixedAt(state.level));
    if (!current) return;
    const { opened } = current;
    levels.inputs.forEach((input, index) => {
      input.title = opened.levels[index].lacking ?? ABOUT[input.value];
      input.disabled = opened.levels[index].lacking !== null;
    });
    mixer.show(state, opened.strips, description?.stripAmplitudes ?? []);
    const overDb = Math.round(20 * Math.log10(timeline.peak));
    const warnings = [
      opened.isCut && "Only its first minute is open.",
      opened.isPhrase && ["hla", "mda"].includes(state.level) && ONE_NOTE,
      overDb > 0 && `It peaks ${overDb} dB past full scale, and is played that much softer.`,
    ].filter(Boolean);
    about.textContent = warnings.join(" ") || ABOUT[state.level];
    about.classList.toggle("warning", warnings.length > 0);
  }

  /**
   * The sound comes first, and its pictures follow.
   * @type {import("../../core/editor.js").Handlers<State>["apply"]}
   */
  async function apply(state, call, shown) {
    const isNew = state.sound !== shown?.sound;
    /** @type {import("./state.js").Opened} */
    const opened = current && !isNew ? current.opened : await call("sound/open", state.sound);
    /** @type {import("../../audio/output.js").Sound} */
    const sound = await call("sound/play", editOf(state, opened));
    current = { state, opened };
    if (isNew) {
      description = undefined;
      transport.stop();
    }
    transport.load(sound, !isNew);
    timeline.setSound(sound, isNew);
    show(editor.state);
    needPictures();
    describer.run("Measuring the sound", async (call) => {
      /** @type {import("./state.js").Description} */
      const measured = await call("sound/describe", editOf(state, opened));
      if (current?.opened !== opened) return;
      description = measured;
      timeline.setDescription(measured, !fixedAt(state.level).includes("attack_secs"));
      show(editor.state);
    });
  }

  function needPictures() {
    if (!current) return;
    const { state, opened } = current;
    painter.run("Drawing", async (call) => {
      const { span, sizes } = timeline;
      /** @type {import("./timeline.js").Pictures} */
      const pictures = await call("sound/pictures", [editOf(state, opened), span, ...sizes]);
      if (current?.opened === opened) timeline.setPictures(pictures, span);
    });
  }

  const stem = () => (current ? stemOf(current.state.sound) : "");
  const saveModel = () =>
    current && save(stem(), "sound/model", editOf(current.state, current.opened));
  const reset = () => editor.change(unedited(editor.state.sound, editor.state.level));
  return {
    element: layout({
      left: [transport, levels],
      right: [timeline.buttons, editor.buttons, button("Reset all", reset)],
      stage: [timeline, mixer, about],
      groups: settings.groups,
      saves: [
        button("Save audio", () => saveSound(`${stem()}-${current?.state.level}`, transport.sound)),
        button("Save model", saveModel),
      ],
    }),
    editor,
    enter: () => editor.start(),
    leave: () => transport.stop(),
    open: (item) => open(firstFile(item)),
    onSpace: () => transport.toggle(),
  };
}
