// The Mosaic page: a target rebuilt from the pieces of a corpus, and drawn on by hand.

import { Editor } from "../../core/editor.js";
import { counted, percent } from "../../core/numbers.js";
import { save, saveSound } from "../../core/save.js";
import { builtIn, stemOf } from "../../core/shelf.js";
import { button, choices, menu } from "../../ui/controls.js";
import { box, group, hint, layout } from "../../ui/layout.js";
import { picker } from "../../ui/picker.js";
import { slider } from "../../ui/slider.js";
import { Transport } from "../../ui/transport.js";
import { spanOf } from "./brush.js";
import { DEFAULTS, fitSettings } from "./settings.js";
import { views } from "./views.js";

export const TITLE = "Mosaic";
export const KINDS = ["set", "sound"];

/** @typedef {import("./settings.js").Settings} Settings */
/** @typedef {{corpus: number, target: number}} Sounds */

/**
 * @typedef {object} State
 * @property {Sounds & {settings: Settings, removed: number[][]}} fit What was last fitted.
 * @property {{cells: number[][], size: number, strength: number, erases: boolean}[]} strokes
 * @property {number[][]} removed The first and the last of each run of templates.
 * @property {string} synthesis
 */

const TOOLS = { draw: "Draw", erase: "Erase", remove: "Remove templates" };
const SYNTHESES = {
  GriffinLim: "Recovered phase",
  InverseStft: "Inverse transform",
  TemplateAddition: "Added waveforms",
};

/** @param {State["fit"]} fit */
function fitOf({ corpus, target, settings, removed }) {
  const { windowSecs, shiftSemitones, ...rest } = settings;
  return { ...rest, target, removed, cutting: { corpus, windowSecs, shiftSemitones } };
}

/** @param {State} state */
const sketchOf = (state) => ({ ...state, fit: fitOf(state.fit) });

/** @returns {import("../../ui/layout.js").Page} */
export function create() {
  /** The settings in the controls, which may not have been fitted yet. */
  let draft = { ...DEFAULTS, shiftSemitones: 6 };
  /** @type {{fit: State["fit"], fitted: import("./views.js").Fitted, played: import("./views.js").Played} | undefined} */
  let current;

  /** @type {State} */
  const initial = {
    fit: { corpus: builtIn("Voice"), target: builtIn("Tune"), settings: draft, removed: [] },
    strokes: [],
    removed: [],
    synthesis: "GriffinLim",
  };
  const editor = new Editor(initial, { label: "Fitting the mosaic", show, apply });
  const stage = views(stroke);
  const { brush } = stage;
  const transport = new Transport(stage.locate);
  const corpus = picker("Corpus", KINDS, (id) => fit({ corpus: id }));
  const target = picker("Target", ["sound"], (id) => fit({ target: id }));
  const settings = fitSettings((changes) => {
    draft = { ...draft, ...changes };
    show(editor.state);
  });
  const fitAgain = button("Fit again", () => fit({}));
  const synthesis = menu("Synthesis", SYNTHESES, (value) => editor.change({ synthesis: value }));
  const clear = button("Clear strokes", () => editor.change({ strokes: [] }));
  const restore = button("Restore templates", () => editor.change({ removed: [] }));
  const listened = choices("What is played", { mosaic: "Mosaic", target: "Target" }, (value) =>
    hear(value, true),
  );
  const tools = choices("Tool", TOOLS, (tool) => Object.assign(brush, { tool }));
  const size = slider(
    { label: "Brush size", span: [1, 40], step: 1, format: (cells) => counted(cells, "cell") },
    (value) => Object.assign(brush, { size: value }),
  );
  const strength = slider(
    { label: "Brush strength", span: [0.05, 1], step: 0.05, format: percent },
    (value) => Object.assign(brush, { strength: value }),
  );
  tools.set(brush.tool);
  size.set(brush.size);
  strength.set(brush.strength);
  stage.element.append(transport.playhead);

  /** @param {import("./brush.js").Cell[]} cells */
  function stroke(cells) {
    const [{ fit, strokes, removed }, { tool, size, strength }] = [editor.state, brush];
    // Drop the stroke if a new fit is pending, as that may have other frames and templates.
    if (fit !== current?.fit) brush.settle();
    else if (tool === "remove") editor.change({ removed: [...removed, spanOf(cells)] });
    else
      editor.change({ strokes: [...strokes, { cells, size, strength, erases: tool === "erase" }] });
  }

  /**
   * Strokes and removed templates are kept if the new fit has the same frames and templates.
   * @param {Partial<Sounds>} sounds
   */
  function fit(sounds) {
    const { fit: old, removed, strokes } = editor.state;
    // The shifted copies that suited one corpus could make the next many times too long.
    if ("corpus" in sounds && draft.shiftSemitones === old.settings.shiftSemitones) {
      draft = { ...draft, shiftSemitones: 0 };
    }
    const next = { ...old, ...sounds, settings: draft };
    const shape = (/** @type {State["fit"]} */ one) =>
      JSON.stringify([one.target, fitOf(one).cutting]);
    const kept = shape(next) === shape(old) ? { removed, strokes } : { removed: [], strokes: [] };
    editor.change({ fit: { ...next, removed: kept.removed }, ...kept });
  }

  /**
   * @param {string} which
   * @param {boolean} starts
   */
  function hear(which, starts) {
    listened.set(which);
    if (current)
      transport.load(which === "mosaic" ? current.played.sound : current.fitted.target, starts);
  }

  /** @param {State} state */
  function show(state) {
    corpus.set(state.fit.corpus);
    target.set(state.fit.target);
    settings.show(draft);
    synthesis.set(state.synthesis);
    clear.disabled = state.strokes.length === 0;
    restore.disabled = state.removed.length === 0;
    const isFitted =
      JSON.stringify([draft, state.removed]) ===
      JSON.stringify([state.fit.settings, state.fit.removed]);
    fitAgain.classList.toggle("primary", !isFitted);
  }

  /** @type {import("../../core/editor.js").Handlers<State>["apply"]} */
  async function apply(state, call, shown) {
    const [isNew, draftBefore] = [state.fit !== shown?.fit, draft];
    /** @type {import("./views.js").Fitted} */
    const fitted = current && !isNew ? current.fitted : await call("mosaic/fit", fitOf(state.fit));
    current = { fit: state.fit, fitted, played: await call("mosaic/play", sketchOf(state)) };
    if (isNew) {
      // Settings that were changed during the fit wait for the next.
      if (draft === draftBefore) draft = state.fit.settings;
      transport.stop();
      show(editor.state);
    }
    stage.show({ ...current, removed: state.removed });
    hear("mosaic", shown !== undefined);
  }

  const stem = () => `${stemOf(editor.state.fit.target)}-mosaic`;
  return {
    element: layout({
      left: [transport, listened, tools],
      right: [editor.buttons, fitAgain],
      stage: [
        stage,
        hint(
          "Draw on the activations: a rising line plays the corpus forwards, and a level one holds a moment of it.",
        ),
      ],
      groups: [
        group("Sounds", corpus, target, synthesis),
        group("Brush", size, strength, box("row", clear, restore)),
        ...settings.groups,
      ],
      saves: [
        button("Save audio", () => saveSound(stem(), current?.played.sound)),
        button("Save activations", () => save(stem(), "mosaic/model", sketchOf(editor.state))),
        button("Save them as a picture", () =>
          save(stem(), "mosaic/picture", sketchOf(editor.state)),
        ),
      ],
    }),
    editor,
    enter: () => editor.start(),
    leave: () => transport.stop(),
    open: ({ id, kind }) => fit(kind === "set" ? { corpus: id } : { target: id }),
    onSpace: () => transport.toggle(),
  };
}
