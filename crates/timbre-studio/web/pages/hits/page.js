// The Hits page: what a few hits have in common, and a pad that plays new ones.

import { maySound, start } from "../../audio/output.js";
import { onDrag } from "../../core/dom.js";
import { Editor } from "../../core/editor.js";
import { counted, duration, percent, upTo } from "../../core/numbers.js";
import { request } from "../../core/request.js";
import { runAlone } from "../../core/runner.js";
import { save, saveSound } from "../../core/save.js";
import { builtIn, stemOf } from "../../core/shelf.js";
import { button, menu } from "../../ui/controls.js";
import { drawHeat, frequencyAxis } from "../../ui/heat.js";
import { box, group, hint, layout } from "../../ui/layout.js";
import { picker } from "../../ui/picker.js";
import { Plot } from "../../ui/plot.js";
import { slider } from "../../ui/slider.js";
import { basisRow } from "./bases.js";

export const TITLE = "Hits";
export const KINDS = ["set", "sound", "impacts", "compact-impacts"];

/**
 * As `src/pages/hits.rs` takes it.
 * @typedef {{lesson: {source: number, isIndependent: boolean}, variation: number, shifts: number[][]}} State
 */
/** @typedef {{sound: import("../../audio/output.js").Sound, picture: import("../../ui/heat.js").Picture}} Hit */

const NO_SHIFTS = upTo(4).map(() => [0, 0, 0]);

/** This many hits are made in advance, so that a quick roll has no delay. */
const AHEAD = 2;

/** @returns {import("../../ui/layout.js").Page} */
export function create() {
  /** @type {import("./bases.js").Learnt | undefined} */
  let learnt;
  /** @type {Hit | undefined} */
  let last;
  /** The last hit's seed. Moving a slider replays that hit, so that only the change is heard. */
  let seed = 0;
  /** @type {{state?: State, stop?: AbortController, hits: Promise<Hit | undefined>[]}} */
  let coming = { hits: [] };
  /** @type {ReturnType<typeof start> | undefined} */
  let audition;

  const initial = {
    lesson: { source: builtIn("Knocks"), isIndependent: false },
    variation: 1,
    shifts: NO_SHIFTS,
  };
  const editor = new Editor(initial, { label: "Learning the hits", show, apply });
  const learn = (/** @type {Partial<State["lesson"]>} */ changes) =>
    editor.change({ lesson: { ...editor.state.lesson, ...changes }, shifts: NO_SHIFTS });
  const source = picker("Learn from", KINDS, (id) => learn({ source: id }));
  const method = menu("Bases", { pca: "Principal (PCA)", ica: "Independent (ICA)" }, (name) =>
    learn({ isIndependent: name === "ica" }),
  );
  const variation = slider(
    { label: "Variation", span: [0, 2], step: 0.05, initial: 1, format: percent },
    (value) => editor.change({ variation: value }, "variation"),
  );
  const rows = NO_SHIFTS.map((_, row) =>
    basisRow(row, (column, shift) => {
      const { shifts } = editor.state;
      editor.change(
        { shifts: shifts.with(row, shifts[row].with(column, shift)) },
        `${row} ${column}`,
      );
    }),
  );
  const counts = hint();
  const picture = new Plot({
    label: "The spectrogram of the last hit",
    title: "The last hit",
    axes: () =>
      last && {
        x: { span: [0, last.sound.samples.length / last.sound.rateHz], format: duration },
        y: frequencyAxis(last.picture),
      },
    paint: (pen, x, y) => drawHeat(pen, last?.picture, x.ends, y.ends),
  });
  // A pointer strikes as it goes down. A click with no pointer comes from a key or a screen reader.
  const pad = button("New hit", ({ detail }) => detail === 0 && strike(), {
    class: "pad primary",
    "aria-keyshortcuts": "Space",
  });
  onDrag(pad, () => {
    strike();
    return {};
  });

  /**
   * @param {Hit} hit
   * @param {boolean} isHeard
   */
  function present(hit, isHeard) {
    last = hit;
    picture.redraw();
    return isHeard && pad.isConnected && maySound() ? start(hit.sound) : undefined;
  }

  /** Errors are ignored here. The press that needs the hit asks again, and reports them. */
  function makeAhead() {
    const { state, stop, hits } = coming;
    while (state && hits.length < AHEAD) {
      const made = request("hits/play", { ...state, seed: seed + hits.length + 1 }, [], {
        signal: stop?.signal,
      });
      hits.push(made.catch(() => undefined));
    }
  }

  function strike() {
    if (!coming.state) return;
    seed += 1;
    const [ready, press] = [coming.hits.shift(), { ...coming.state, seed }];
    makeAhead();
    runAlone("Making a hit", async (call) => {
      present((await ready) ?? (await call("hits/play", press)), true);
    });
  }

  /** @param {State} state */
  function show({ lesson, variation: amount, shifts }) {
    source.set(lesson.source);
    method.set(lesson.isIndependent ? "ica" : "pca");
    variation.set(amount);
    rows.forEach((row, index) => {
      row.show(learnt, shifts[index]);
    });
  }

  /** @type {import("../../core/editor.js").Handlers<State>["apply"]} */
  async function apply(state, call, shown) {
    coming.stop?.abort();
    /** @type {import("./bases.js").Learnt} */
    const model =
      learnt && state.lesson === shown?.lesson ? learnt : await call("hits/learn", state.lesson);
    /** @type {Hit} */
    const hit = await call("hits/play", { ...state, seed });
    learnt = model;
    const kept = model.bases.length > 0 ? "" : " A compact model has no bases to show.";
    counts.textContent = `Learnt from ${counted(model.hits, "hit")}.${kept}`;
    show(editor.state);
    audition?.stop();
    audition = present(hit, shown !== undefined);
    coming = { state, stop: new AbortController(), hits: [] };
    makeAhead();
  }

  const stem = () => stemOf(editor.state.lesson.source);
  return {
    element: layout({
      stage: [
        box("hit", picture, pad),
        box("hits fill", ...rows.flatMap((row) => row.parts)),
        hint(
          "A hit is a sum of these curves over time, each with its own mix of spectra. σ is how much a weight varies among the recordings.",
        ),
      ],
      groups: [
        group(
          "Model",
          source,
          method,
          counts,
          hint("Drop a folder of hits of one object, or one recording of many hits."),
        ),
        group(
          "New hits",
          variation,
          box(
            "row",
            button("Reset the weights", () => editor.change({ shifts: NO_SHIFTS })),
            box("spacer"),
            editor.buttons,
          ),
        ),
      ],
      saves: [
        button("Save this hit", () => saveSound(`${stem()}-hit-${seed}`, last?.sound)),
        button("Save model", () => save(stem(), "hits/model", editor.state.lesson)),
        button("Save compact model, for games", () =>
          save(stem(), "hits/compact", editor.state.lesson),
        ),
      ],
    }),
    editor,
    enter: () => editor.start(),
    leave: () => audition?.stop(),
    open: ({ id }) => learn({ source: id }),
    onSpace: strike,
  };
}
