// The Landscape page: physical models on a plane, where every place between them is a sound.

import { Live } from "../../audio/live.js";
import { maySound, start } from "../../audio/output.js";
import { make } from "../../core/dom.js";
import { Editor } from "../../core/editor.js";
import { Runner, runAlone } from "../../core/runner.js";
import { save, saveSound } from "../../core/save.js";
import { firstFile, shelf, stemOf } from "../../core/shelf.js";
import { button, menu } from "../../ui/controls.js";
import { group, hint, layout } from "../../ui/layout.js";
import { NONE, picker } from "../../ui/picker.js";
import { landscapeMap } from "./map.js";
import { landmarkRows, parameterRows } from "./panel.js";

export const TITLE = "Landscape";
export const KINDS = ["landscape", "patch", "sound", "set"];

/** @typedef {import("./map.js").Landscape} Landscape */
/** @typedef {import("../../audio/output.js").Sound} Sound */
/** @typedef {import("../../core/runner.js").Call} Call */

/**
 * @typedef {object} State
 * @property {string} name "struck", "rubbed", or the id of a file.
 * @property {Record<string, Landscape>} edited Each keeps its changes while another is shown.
 * @property {boolean} [isAtLast] Whether the last landmark has just been added.
 */

const BUILT_IN = { struck: "Struck objects", rubbed: "Rubbed objects" };

/** The parameters are shown once the pointer rests, to leave the CPU to the audio. */
const REST_MS = 60;

/** @returns {import("../../ui/layout.js").Page} */
export function create() {
  /** @type {Live | undefined} It is open only while the page is shown. */
  let live;
  /** @type {{landscape: Landscape, drawing: import("./map.js").Drawing} | undefined} */
  let current;
  /** @type {Sound | undefined} The last recording that was matched. */
  let recording;
  /** @type {ReturnType<typeof start> | undefined} */
  let playing;
  let resting = 0;
  const [reader, player] = [new Runner(), new Runner()];

  /** @type {Editor<State>} */
  const editor = new Editor(/** @type {State} */ ({ name: "struck", edited: {} }), {
    label: "Drawing the landscape",
    show,
    apply,
  });
  const map = landscapeMap({ visit, lift: () => current && live?.send({ walk: "lift" }) });
  const chosen = menu("Landscape", {}, (name) => editor.change({ name, isAtLast: false }));
  const matched = picker(
    "Match",
    ["sound", "patch"],
    (id) => id && match(id),
    "Choose a recording",
  );
  const hearRecording = button("Hear that recording", () => play(recording));
  const keep = button("Keep this sound", keepHere, { class: "primary" });
  const [landmarks, parameters, about] = [
    make("ul", { class: "list" }),
    make("dl", { class: "values" }),
    hint(),
  ];
  hearRecording.hidden = true;

  function fillMenu() {
    const files = shelf.items
      .filter(({ kind }) => kind === "landscape")
      .map(({ id, name }) => [String(id), name]);
    chosen.select.replaceChildren(
      ...[...Object.entries(BUILT_IN), ...files].map(([value, text]) => new Option(text, value)),
    );
    chosen.set(editor.state.name);
  }
  shelf.addEventListener("change", fillMenu);
  fillMenu();

  /** @type {(name: string, call: Call) => Promise<Landscape>} */
  const load = async (name, call) =>
    editor.state.edited[name] ??
    (await call("landscape/open", name in BUILT_IN ? name : { file: Number(name) }));

  /** @type {(name: string, landscape: Landscape, isAtLast: boolean) => void} */
  const replace = (name, landscape, isAtLast) =>
    editor.change({ name, edited: { ...editor.state.edited, [name]: landscape }, isAtLast });

  /**
   * @param {"touch" | "move"} step
   * @param {number[]} place
   */
  function visit(step, place) {
    if (!current) return;
    live?.send({ walk: { [step]: place } });
    goTo(place);
  }

  /** @param {number[]} place */
  function goTo(place) {
    map.here = place;
    keep.disabled =
      current?.landscape.landmarks.some(({ position }) => String(position) === String(place)) ??
      true;
    clearTimeout(resting);
    resting = setTimeout(showParameters, REST_MS);
  }

  function showParameters() {
    reader.run("Reading the parameters", async (call) => {
      parameters.replaceChildren(
        ...parameterRows(await call("landscape/parameters", [current?.landscape, map.here])),
      );
    });
  }

  /** @param {Sound | undefined} sound */
  function play(sound) {
    playing?.stop();
    playing = sound && live && maySound() ? start(sound) : undefined;
  }

  /** @param {number[]} place Played with the gesture stored in its patch. */
  function hear(place) {
    visit("move", place);
    if (current?.drawing.isStruck === null) return;
    player.run("Playing", async (call) =>
      play(await call("landscape/sound", [current?.landscape, place])),
    );
  }

  function keepHere() {
    const [{ name }, landscape] = [editor.state, current?.landscape];
    const numbers = landscape?.landmarks.map((landmark) =>
      Number(/^Kept (\d+)$/.exec(landmark.name)?.[1] ?? 0),
    );
    const title = `Kept ${Math.max(...(numbers ?? [0])) + 1}`;
    runAlone("Keeping", async (call) =>
      replace(name, await call("landscape/keep", [landscape, map.here, title]), false),
    );
  }

  /**
   * A matched sound joins the current landscape if both are struck or both are rubbed. Otherwise it
   * joins the built-in landscape of its kind.
   * @param {number} id
   */
  async function match(id) {
    matched.set(id);
    const outcome = await runAlone("Matching the recording", async (call) => {
      /** @type {{patch: object, isStruck: boolean, recording?: Sound}} */
      const found = await call("landscape/match", id);
      const name =
        found.isStruck === current?.drawing.isStruck
          ? editor.state.name
          : found.isStruck
            ? "struck"
            : "rubbed";
      replace(
        name,
        await call("landscape/place", [await load(name, call), found.patch, stemOf(id)]),
        true,
      );
      recording = found.recording;
      hearRecording.hidden = !recording;
    });
    if (outcome === "failed") matched.set(NONE);
  }

  /** @param {State} state */
  function show(state) {
    chosen.set(state.name);
  }

  /** @type {import("../../core/editor.js").Handlers<State>["apply"]} */
  async function apply(state, call, shown) {
    const landscape = await load(state.name, call);
    current = { landscape, drawing: await call("landscape/draw", landscape) };
    live?.send({ landscape });
    map.show(current);
    const remove = (/** @type {number} */ index) => {
      replace(
        state.name,
        { ...landscape, landmarks: landscape.landmarks.filter((_, other) => other !== index) },
        false,
      );
      map.element.focus();
    };
    landmarks.replaceChildren(...landmarkRows(landscape, hear, remove));
    const { isStruck, sendsOsc } = current.drawing;
    const playedBy = isStruck
      ? "Click or drag to strike the object at any place."
      : "Press to rub, and drag to change the object as it sounds.";
    const silent =
      "These landmarks make no sound themselves. Use `timbre studio --osc` to drive a synthesiser.";
    about.textContent = sendsOsc
      ? `${playedBy} Its parameters go out as OSC.`
      : isStruck === null
        ? silent
        : playedBy;
    const positions = landscape.landmarks.map(({ position }) => position);
    const middle = [0, 1].map(
      (axis) => positions.reduce((sum, position) => sum + position[axis], 0) / positions.length,
    );
    if (state.isAtLast) hear(positions[positions.length - 1]);
    else goTo(state.name === shown?.name ? map.here : middle);
  }

  const saveAudio = () =>
    runAlone("Saving", async (call) =>
      saveSound("place", await call("landscape/sound", [current?.landscape, map.here])),
    );
  return {
    element: layout({
      left: [
        keep,
        button("Hear it whole", () => hear(map.here), {
          title: "Plays this sound from start to end",
        }),
      ],
      right: [editor.buttons],
      stage: [map, about],
      groups: [
        group("Sounds", chosen, matched, hearRecording),
        group(
          "Landmarks",
          landmarks,
          hint("Each dot is a short tone of the sound. Time runs right, and frequency up."),
        ),
        group("At this place", parameters),
      ],
      saves: [
        button("Save audio", saveAudio),
        button("Save patch", () =>
          save("place", "landscape/patch", [current?.landscape, map.here]),
        ),
        button("Save landscape", () => save("sounds", "landscape/model", current?.landscape)),
      ],
    }),
    editor,
    enter() {
      live = new Live();
      if (current) live.send({ landscape: current.landscape });
      editor.start();
    },
    leave() {
      live?.close();
      live = undefined;
      play(undefined);
    },
    open: (item) =>
      item.kind === "landscape"
        ? editor.change({ name: String(item.id), isAtLast: false })
        : match(firstFile(item)),
  };
}
