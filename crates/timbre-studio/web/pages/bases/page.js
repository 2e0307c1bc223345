// The Envelope bases page: each harmonic's envelope as a sum of a few shared shapes.

import { Editor } from "../../core/editor.js";
import { peak, percent, short, upTo } from "../../core/numbers.js";
import { save, saveSound } from "../../core/save.js";
import { builtIn, firstFile, SOUNDS, stemOf } from "../../core/shelf.js";
import { button, checkbox } from "../../ui/controls.js";
import { box, group, hint, layout } from "../../ui/layout.js";
import { picker } from "../../ui/picker.js";
import { faded, line, Plot } from "../../ui/plot.js";
import { slider } from "../../ui/slider.js";
import { Transport } from "../../ui/transport.js";
import { Graph } from "./graph.js";

export const TITLE = "Envelope bases";
export const KINDS = ["set", "envelopes", ...SOUNDS];

const MOST_BASES = 6;

/**
 * As `src/pages/bases.rs` takes it.
 * @typedef {object} State
 * @property {number} source
 * @property {number} note
 * @property {number} toward
 * @property {number} blend
 * @property {number} count
 * @property {number[][]} offsets
 * @property {boolean} isHeldToRange
 * @property {boolean} keepsVibrato
 */

/** @typedef {{secs: number[], amplitudes: number[]}} Envelope */

/** @param {State} state */
const editOf = (state) => ({ ...state, toward: state.toward || null });

/** @returns {import("../../ui/layout.js").Page} */
export function create() {
  /** @type {Envelope[]} */
  let envelopes = [];
  /** @type {State} */
  const initial = {
    source: builtIn("Five notes"),
    note: builtIn("Brass"),
    toward: builtIn("Plucked string"),
    blend: 0,
    count: 4,
    offsets: [],
    isHeldToRange: false,
    keepsVibrato: true,
  };
  const editor = new Editor(initial, { label: "Learning the bases", show, apply });
  const source = picker("Learn from", ["set", "envelopes"], (id) =>
    editor.change({ source: id, offsets: [] }),
  );
  const note = picker("Note", SOUNDS, (id) => editor.change({ note: id, offsets: [] }));
  const toward = picker(
    "Blend with",
    SOUNDS,
    (id) => editor.change({ toward: id, blend: id ? 0.5 : 0 }),
    "Nothing",
  );
  const blend = slider(
    { label: "Blend", span: [0, 1], step: 0.01, initial: 0, format: percent },
    (value) => editor.change({ blend: value }, "blend"),
  );
  const count = slider({ label: "Bases played", span: [1, MOST_BASES], step: 1 }, (value) =>
    editor.change({ count: value }, "count"),
  );
  const held = checkbox("Stay within the learnt range", (isHeldToRange) =>
    editor.change({ isHeldToRange }),
  );
  const vibrato = checkbox("Keep the note's vibrato", (keepsVibrato) =>
    editor.change({ keepsVibrato }),
  );
  const graphs = upTo(MOST_BASES).map(
    (basis) =>
      new Graph(basis + 1, (row) => {
        const offsets = upTo(MOST_BASES).map((other) =>
          other === basis ? row : (editor.state.offsets[other] ?? []),
        );
        editor.change({ offsets }, `basis ${basis}`);
      }),
  );
  const grid = box("bases fill");
  const result = new Plot({
    label: "The envelopes of the harmonics",
    title: "The amplitude envelope of each harmonic",
    axes: () => ({
      x: { span: [0, transport.secs || 1], format: (secs) => `${short(secs)} s` },
      y: {
        span: [0, 1.25 * (peak(envelopes.flatMap(({ amplitudes }) => amplitudes)) || 1)],
        room: 40,
      },
    }),
    paint(pen, x, y) {
      envelopes.forEach(({ secs, amplitudes }, index) => {
        const point = (/** @type {number} */ at) => [x.at(secs[at]), y.at(amplitudes[at])];
        faded(pen, 1 - (0.7 * index) / envelopes.length, () =>
          line(pen, secs.length, point, index ? "second" : "accent"),
        );
      });
    },
  });
  /** @type {Transport} */
  const transport = new Transport((secs) => result.x.at(secs));
  result.element.classList.add("envelopes");
  result.element.append(transport.playhead);

  /** @param {State} state */
  function show(state) {
    source.set(state.source);
    note.set(state.note);
    toward.set(state.toward);
    blend.set(state.blend, { isDisabled: !state.toward });
    count.set(state.count);
    held.set(state.isHeldToRange);
    vibrato.set(state.keepsVibrato);
  }

  /** @type {import("../../core/editor.js").Handlers<State>["apply"]} */
  async function apply(state, call, shown) {
    /** @type {{sound: import("../../audio/output.js").Sound, graphs: import("./graph.js").Basis[], envelopes: Envelope[]}} */
    const played = await call("bases/play", editOf(state));
    transport.load(played.sound, shown !== undefined);
    played.graphs.forEach((basis, index) => {
      graphs[index].set(basis, played.graphs[index - 1]?.explained ?? 0, state === editor.state);
    });
    if (grid.childElementCount !== played.graphs.length) {
      grid.replaceChildren(...graphs.slice(0, played.graphs.length).map((graph) => graph.element));
    }
    envelopes = played.envelopes;
    result.redraw();
  }

  const stem = () => `${stemOf(editor.state.note)}-bases`;
  return {
    element: layout({
      left: [transport],
      right: [editor.buttons, button("Reset the weights", () => editor.change({ offsets: [] }))],
      stage: [
        grid,
        result,
        hint(
          "Drag a weight up or down. Drag over empty space to select several and move them as one.",
        ),
      ],
      groups: [
        group(
          "Bases",
          source,
          count,
          hint(
            "The envelope of every harmonic is a sum of the same few shapes, which are learnt from a set of notes.",
          ),
        ),
        group("Note", note, toward, blend, vibrato),
        group(
          "Weights",
          held,
          hint("The bars show the range of each weight in the notes that the bases come from."),
        ),
      ],
      saves: [
        button("Save audio", () => saveSound(stem(), transport.sound)),
        button("Save partials", () => save(stem(), "bases/partials", editOf(editor.state))),
        button("Save bases", () =>
          save(stemOf(editor.state.source), "bases/model", editor.state.source),
        ),
      ],
    }),
    editor,
    enter: () => editor.start(),
    leave: () => transport.stop(),
    open(item) {
      const learnt = SOUNDS.includes(item.kind) ? {} : { source: item.id };
      editor.change({
        ...learnt,
        ...(item.kind === "envelopes" ? {} : { note: firstFile(item) }),
        offsets: [],
      });
    },
    onSpace: () => transport.toggle(),
  };
}
