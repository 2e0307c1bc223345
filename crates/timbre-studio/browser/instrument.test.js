import assert from "node:assert/strict";
import { join } from "node:path";
import {
  amplitudeAt,
  assertAbove,
  assertNear,
  assertPitch,
  brightnessHz,
  fromOnset,
  note,
  part,
  rms,
  write,
} from "./signals.js";
import {
  button,
  check,
  choose,
  drop,
  idle,
  pageTests,
  pointOn,
  press,
  saved,
  savedSound,
  slide,
  slider,
  takeError,
} from "./studio.js";
import { heard, record } from "./tap.js";

const test = pageTests("instrument");

/** The sustain of what a letter plays. */
async function typed(page, letter) {
  const sound = await heard(page, 0.5, () => page.keyboard.down(letter));
  await page.keyboard.up(letter);
  await press(page, "Silence");
  return part(sound, 0.3);
}

test("a key sounds its note, from the letters, the pointer and the arrows", async (page) => {
  await choose(page, "Made from", "Brass");
  assertPitch(await typed(page, "h"), 440);
  await page.keyboard.press("z");
  assertPitch(await typed(page, "a"), 130.81);

  await page.mouse.move(...(await pointOn(button(page, "F♯4"), 0.5, 0.8)));
  assertPitch(part(await heard(page, 0.5, () => page.mouse.down()), 0.3), 369.99);
  assert.equal(await button(page, "F♯4").getAttribute("aria-pressed"), "true");
  await page.mouse.up();
  assert.equal(rms(part(await record(page, 1), 0.9)), 0);

  await button(page, "C4").focus();
  for (const arrow of ["ArrowUp", "ArrowRight"]) await page.keyboard.press(arrow);
  assertPitch(await typed(page, "Enter"), 554.37);
});

test("the controls change a note while it sounds, and outlast another page", async (page) => {
  await choose(page, "Made from", "Brass");
  await page.keyboard.down("h");
  const plain = part(await record(page, 0.5), 0.3);
  await slide(page, "Brightness", -1);
  assertAbove(brightnessHz(plain), 1.3 * brightnessHz(await record(page, 0.2)));
  await slide(page, "Bend", 2);
  assertPitch(await record(page, 0.2), 493.88);

  for (const name of ["Hits", "Instrument"]) await page.getByRole("link", { name }).click();
  await idle(page);
  await page.keyboard.up("h");
  assert.equal(rms(await record(page, 0.2)), 0);
  assertPitch(await typed(page, "h"), 493.88);
});

test("MIDI plays chords, bends and holds them, and the take is saved", async (page, folder) => {
  await page.evaluate(() => {
    window.midiInput = {};
    navigator.requestMIDIAccess = async () => ({ inputs: new Map([["one", window.midiInput]]) });
  });
  const send = (...messages) =>
    page.evaluate(
      (all) => all.map((bytes) => window.midiInput.onmidimessage({ data: Uint8Array.from(bytes) })),
      messages,
    );
  await choose(page, "Made from", "Brass");
  await press(page, "Connect MIDI");
  await send(
    [0xb0, 64, 127],
    [0x92, 57, 100],
    [0x90, 61, 100],
    [0x82, 57, 0],
    [0x90, 61, 0],
    [0xe0, 0, 0],
    [0xf8],
  );
  const chord = part(await record(page, 1), 0.6);
  for (const hz of [196, 246.94]) assertAbove(amplitudeAt(chord, hz), 20 * amplitudeAt(chord, 220));
  assert.equal(await slider(page, "Bend").inputValue(), "-2");
  await send([0xb0, 64, 0]);
  assert.equal(rms(part(await record(page, 1), 0.9)), 0);
  const take = part(fromOnset(await savedSound(page, "Save the take", folder)), 0.6, 1);
  for (const hz of [196, 246.94])
    assertNear(amplitudeAt(take, hz) / amplitudeAt(chord, hz), 1, 0.3);
});

test("a dropped SFZ library plays each key from its sample, and is saved as a model", async (page, folder) => {
  write(folder, "organ/Samples/dull.wav", note(220, { count: 2 }));
  write(folder, "organ/Samples/bright.wav", note(523.25, { count: 16 }));
  write(folder, "organ/programs/high.inc", "<region> sample=../samples/Bright.wav key=c5");
  write(
    folder,
    "organ/programs/organ.sfz",
    '<region> sample=..\\samples\\dull.wav key=a3 #include "high.inc"',
  );
  await drop(page, join(folder, "organ"));
  await page.getByRole("img", { name: "The instrument was made from 2 notes" }).waitFor();
  const high = await typed(page, "k");
  assertPitch(high, 523.25);
  assertNear(amplitudeAt(high, 5 * 523.25) / amplitudeAt(high, 523.25), 0.2, 0.06);
  await page.keyboard.press("z");
  const low = await typed(page, "h");
  assertAbove(amplitudeAt(low, 220), 100 * amplitudeAt(low, 1100));

  await check(page, "Small model");
  const model = await saved(page, "Save instrument", folder);
  assert.equal(model.name, "organ.ida.json");
  await drop(page, model.path);
  assertPitch(await typed(page, "h"), 220);
});

test("a folder with a bad file is played, and an SFZ file alone is refused", async (page, folder) => {
  write(folder, "notes/a.wav", note(440));
  write(folder, "notes/b.wav", "Damaged.");
  await drop(page, join(folder, "notes"));
  await page
    .getByRole("status")
    .getByText(/^Left out b\.wav/)
    .waitFor();
  await drop(page, write(folder, "alone.sfz", `<region> sample=${join(folder, "notes/a.wav")}`));
  assert.match(await takeError(page), /none of its samples was found/);
  assertPitch(await typed(page, "h"), 440);
});
