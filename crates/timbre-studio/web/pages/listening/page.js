// The listening test: choosing its notes, fetching its sounds, and keeping its answers.

import { start } from "../../audio/output.js";
import { isShortcut, make } from "../../core/dom.js";
import { Runner } from "../../core/runner.js";
import { download } from "../../core/save.js";
import { builtIn, shelf } from "../../core/shelf.js";
import { recall, remember } from "../../core/storage.js";
import { button, checkbox, menu } from "../../ui/controls.js";
import { box, group, hint, layout } from "../../ui/layout.js";
import { picker } from "../../ui/picker.js";
import { results } from "./results.js";
import { examples, heading, paragraph, trial, welcome } from "./sheets.js";
import { csv, GRADES, newTest, PRACTICE_TRIALS, shuffled, VERSIONS } from "./test.js";

export const TITLE = "Listening test";
export const KINDS = ["set"];

/** @typedef {import("./test.js").Test} Test */
/** @typedef {import("../../audio/output.js").Sound} Sound */

/** If the stored format changes, use a new key and migrate the data under this one. */
const KEY = "timbre-listening-1";

/** @returns {import("../../ui/layout.js").Page} */
export function create() {
  let test = /** @type {Test | undefined} */ (recall(KEY) ?? undefined);
  /** @type {ReturnType<typeof start> | undefined} */
  let playing;
  const setup = {
    set: shelf.items.find(({ kind }) => kind === "set")?.id ?? builtIn("Five notes"),
    count: 5,
    hasIda: false,
  };
  const runner = new Runner();
  const report = results();
  const sheet = box("sheet fill");

  const notes = picker("Notes", KINDS, (id) => choose(id));
  const counts = {
    2: "2 notes",
    5: "5 notes",
    10: "10 notes",
    20: "20 notes",
    [shelf.limits.files]: "All",
  };
  const count = menu("At most", counts, (value) => Object.assign(setup, { count: Number(value) }));
  const ida = checkbox("Also one model of them all (IDA)", (hasIda) =>
    Object.assign(setup, { hasIda }),
  );
  const finish = button("Finish early", () => update({ stage: "results" }));
  const resume = button("Go on with the test", () => update({ stage: "trials" }));
  const discard = button("Start a new test", () => {
    if (!hasAnswers() || confirm("A new test discards your answers. Go on?")) update(undefined);
  });
  const saveCsv = button(
    "Save CSV",
    () => test && download("listening-test.csv", `\ufeff${csv(test)}`),
  );
  const savePlot = button("Save plot", () =>
    report.canvas.toBlob((png) => png && download("listening-test.png", png)),
  );
  const choices = group(
    "A new test",
    notes,
    count,
    ida,
    hint("Drop a folder of single notes. For the IDA, they should be of one instrument."),
  );
  const progress = group("This test", finish, resume, discard);
  const scale = make(
    "dl",
    { class: "values" },
    ...[5, 4, 3, 2, 1].flatMap((grade) => [
      make("dt", {}, GRADES[grade - 1]),
      make("dd", {}, String(grade)),
    ]),
  );
  const hasAnswers = () => (test?.answers.length ?? 0) > PRACTICE_TRIALS;
  notes.set(setup.set);
  count.set(String(setup.count));

  /** @param {number} id */
  function choose(id) {
    setup.set = id;
    notes.set(id);
    // They may be the notes that a test is waiting for.
    if (test) render();
  }

  /** @param {Sound} [sound] */
  function play(sound) {
    playing?.stop();
    playing = sound && start(sound);
  }

  function begin() {
    runner.run("Choosing the notes", async (call) => {
      const set = shelf.items.find(({ id }) => id === setup.set);
      if (!set) throw new Error("Those notes have been removed");
      /** @type {number[]} */
      const ids = await call("listening/choose", [
        shuffled(set.members.map(({ id }) => id)),
        setup.count,
      ]);
      const chosen = set.members.flatMap(({ id, name }, index) =>
        ids.includes(id) ? [{ index, name }] : [],
      );
      const versions = Object.keys(VERSIONS).filter((version) => version !== "ida" || setup.hasIda);
      update(newTest(set.name, chosen, versions));
    });
  }

  /** @param {Partial<Test> | undefined} changes With none, the test is discarded. */
  function update(changes) {
    test = changes && /** @type {Test} */ ({ ...test, ...changes });
    remember(KEY, test);
    render();
  }

  /** @param {HTMLElement[]} parts */
  function present(parts) {
    sheet.replaceChildren(...parts);
    if (document.activeElement === document.body) parts[0].focus();
  }

  function render() {
    play();
    const isOver = test?.stage === "results";
    [choices.hidden, progress.hidden] = [test !== undefined, test === undefined];
    finish.hidden = isOver || !hasAnswers();
    resume.hidden = !isOver || test?.answers.length === test?.trials.length;
    // The CSV file names the versions, so saving it early would unblind the test.
    saveCsv.disabled = !isOver;
    savePlot.disabled = !isOver;
    if (!test) return present(welcome(begin));
    if (isOver) return present(report.sheet(test));
    sheet.replaceChildren();
    load(test);
  }

  /** @param {Test} running */
  async function load(running) {
    const { trials, answers, versions, stage } = running;
    const { note, version, reference } = trials[answers.length];
    const set = shelf.items.findLast(
      ({ name, members }) => name === running.set && members[note.index]?.name === note.name,
    );
    if (!set)
      return present([
        heading("The notes of this test are not here"),
        paragraph(`Drop ${running.set} on this page to go on.`),
      ]);
    const outcome = await runner.run("Making the sounds", async (call) => {
      /** @type {Sound[]} */
      const sounds = [];
      for (const one of stage === "examples" ? versions : ["recording", version]) {
        sounds.push(
          await call("listening/play", [
            set.members[note.index].id,
            one === "ida" ? { ida: set.id } : one,
          ]),
        );
      }
      if (test !== running) return;
      if (stage === "examples")
        return present(examples(running, sounds, play, () => update({ stage: "trials" })));
      const [A, other] = sounds;
      const answer = (/** @type {Test["answers"][number]} */ grades) =>
        update({
          answers: [...answers, { ...grades }],
          stage: answers.length + 1 < trials.length ? "trials" : "results",
        });
      present(
        trial(
          running,
          reference === "B" ? { A, B: A, C: other } : { A, B: other, C: A },
          play,
          answer,
        ),
      );
    });
    if (outcome === "failed" && test === running)
      present([heading("The sounds were not made"), button("Try again", render)]);
  }

  addEventListener("keydown", (event) => {
    if (!sheet.isConnected || isShortcut(event) || event.repeat) return;
    [...sheet.querySelectorAll("button")]
      .find((one) => one.ariaKeyShortcuts === event.key.toUpperCase())
      ?.click();
  });

  return {
    element: layout({
      stage: [sheet],
      groups: [choices, progress, group("The scale of impairment", scale)],
      saves: [saveCsv, savePlot],
    }),
    enter: render,
    leave: () => play(),
    open: ({ id }) => choose(id),
  };
}
