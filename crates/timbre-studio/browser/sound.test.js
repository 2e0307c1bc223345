import assert from "node:assert/strict";
import {
  amplitudeAt,
  assertAbove,
  assertNear,
  assertPitch,
  brightnessHz,
  joined,
  note,
  part,
  rms,
  secsOf,
  silence,
  write,
} from "./signals.js";
import {
  check,
  choose,
  drag,
  drop,
  hush,
  idle,
  pageTests,
  played,
  pointOn,
  press,
  saved,
  savedSound,
  slide,
  slider,
  takeError,
  timbre,
} from "./studio.js";
import { heard } from "./tap.js";

const test = pageTests("");
const withNote = (folder) => [write(folder, "a3.wav", note(220))];
const steady = async (page) => part(await played(page, 0.6), 0.25);

test("the first click plays a built-in sound", async (page) => {
  assertPitch(part(await heard(page, 0.4, () => press(page, "Play")), 0.15), 220);
});

test(
  "the pitch slider moves the pitch at every level, and is undone",
  async (page) => {
    assertPitch(part(await heard(page, 0.6, () => slide(page, "Pitch", 7)), 0.25), 329.63);
    assert.ok(await page.getByRole("radio", { name: "Partials" }).isChecked());
    for (const level of ["HLA", "MDA"]) {
      await check(page, level);
      assertPitch(await steady(page), 329.63);
    }
    await check(page, "Recording");
    assertPitch(await steady(page), 220);
    await press(page, "Undo");
    assertPitch(await steady(page), 329.63);
    for (let step = 0; step < 3; step += 1) await page.keyboard.press("Control+z");
    await idle(page);
    assert.equal(await slider(page, "Pitch").inputValue(), "0");
    await press(page, "Redo");
    assertPitch(await steady(page), 329.63);
  },
  withNote,
);

test(
  "a change of level goes on from the same moment, with no gap",
  async (page) => {
    const sounding = await heard(page, 6.3, async () => {
      await press(page, "Play");
      for (const level of ["Partials", "HLA", "MDA"]) await check(page, level);
    });

    for (let secs = 0.1; secs < 5.7; secs += 0.02)
      assertAbove(rms(part(sounding, secs, secs + 0.02)), 0.04);
    assert.equal(rms(part(sounding, 6.1)), 0);
  },
  (folder) => [write(folder, "long.wav", note(220, { secs: 6 }))],
);

test(
  "a drag ends on the sound of its last value, and is one step of the history",
  async (page) => {
    const pitch = slider(page, "Pitch");
    await drag(page, await pointOn(pitch, 0.5, 0.5), await pointOn(pitch, 0.26, 0.5));
    assertPitch(await steady(page), 220 * 2 ** ((await pitch.inputValue()) / 12));
    assertAbove(-8, Number(await pitch.inputValue()));
    await press(page, "Undo");
    assert.equal(await pitch.inputValue(), "0");
  },
  withNote,
);

test(
  "the length, an attribute and a split point change what is played and saved",
  async (page, folder) => {
    const before = await steady(page);
    await slide(page, "Brightness", 110);
    assertAbove(brightnessHz(await steady(page)), 1.3 * brightnessHz(before));
    await press(page, "Reset Brightness");
    assertNear(brightnessHz(await steady(page)) / brightnessHz(before), 1, 0.02);

    const handle = slider(page, "End of the attack");
    const [x, y] = await pointOn(handle, 0.5, 0.5);
    // The axis has 1.5 s on about 900 pixels.
    await drag(page, [x, y], [x + 300, y]);
    assertNear(Number(await handle.getAttribute("aria-valuenow")), 0.55, 0.06);
    const slow = await savedSound(page, "Save audio", folder);
    assertNear(rms(part(slow, 0.25, 0.3)) / rms(part(slow, 0.8, 0.9)), 0.5, 0.15);

    await press(page, "Reset all");
    await slide(page, "Length", 150);
    assertNear(secsOf(await savedSound(page, "Save audio", folder)), 3, 0.01);
  },
  withNote,
);

test(
  "partials are muted and soloed at every level",
  async (page) => {
    for (const level of ["Partials", "HLA", "MDA"]) {
      await check(page, level);
      await press(page, "Mute harmonic 2");
      const muted = await steady(page);
      assertAbove(amplitudeAt(muted, 220), 100 * amplitudeAt(muted, 440));
      await press(page, "Solo harmonic 3");
      assertPitch(await steady(page), 660);
      await press(page, "Reset all");
    }
  },
  withNote,
);

test(
  "a morph lies between the two sounds, and its model opens in the command and here",
  async (page, folder) => {
    await check(page, "MDA");
    await choose(page, "Morph to", "a4.wav");
    assertPitch(await steady(page), 311.13);
    const model = await saved(page, "Save model", folder);
    assert.equal(model.name, "a3.mda.json");
    assertNear(JSON.parse(timbre("describe", model.path, "--json")).f0_hz, 311.13, 1);
    await drop(page, model.path);
    assert.ok(await page.getByRole("radio", { name: "Recording" }).isDisabled());
    assertPitch(await steady(page), 311.13);
  },
  (folder) => [...withNote(folder), write(folder, "a4.wav", note(440))],
);

test(
  "the timeline zooms, and plays from where it is clicked",
  async (page) => {
    const timeline = page.getByRole("group", { name: /^Timeline/ });
    assertPitch(
      await heard(page, 0.2, async () => page.mouse.click(...(await pointOn(timeline, 0.9, 0.4)))),
      440,
    );
    await hush(page);
    await page.mouse.move(...(await pointOn(timeline, 0.07, 0.4)));
    await page.mouse.wheel(0, -800);
    await idle(page);
    assertPitch(
      await heard(page, 0.2, async () => page.mouse.click(...(await pointOn(timeline, 0.9, 0.4)))),
      220,
    );
    await check(page, "HLA");
    await page.getByText("This is a phrase").waitFor();
  },
  (folder) => [
    write(
      folder,
      "tune.wav",
      joined(note(220, { secs: 1 }), note(330, { secs: 0.6 }), note(440, { secs: 1 })),
    ),
  ],
);

test("a gong has no MDA, and its modes can be soloed", async (page) => {
  await choose(page, "Sound", "Gong");
  assert.ok(await page.getByRole("radio", { name: "MDA" }).isDisabled());
  assert.ok(await slider(page, "Brightness").isDisabled());
  await press(page, "Solo the partial at 722 Hz");
  assertPitch(part(await played(page, 0.3), 0.1), 722.3);
});

test(
  "a bad file and a failed edit show their cause, and lose nothing",
  async (page, folder) => {
    await slide(page, "Pitch", 12);
    await drop(page, write(folder, "notes.wav", "This is no sound."));
    assert.match(await takeError(page), /^notes\.wav: /);
    await drop(page, write(folder, "nothing.wav", silence(1)));
    assert.match(await takeError(page), /^nothing\.wav: the sound is silent/);
    await check(page, "MDA");
    await choose(page, "Morph to", "Gong");
    assert.match(await takeError(page), /^Gong: an MDA needs a sound with a single pitch/);
    assert.equal(await slider(page, "Pitch").inputValue(), "12");
    assertPitch(await steady(page), 440);
  },
  withNote,
);
