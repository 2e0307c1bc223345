import assert from "node:assert/strict";
import { amplitudeAt, assertAbove, joined, knock, part, rms, silence, write } from "./signals.js";
import { button, drop, pageTests, press, saved, savedSound, slide } from "./studio.js";
import { heard } from "./tap.js";

const test = pageTests("hits");

async function dropTake(page, folder) {
  const knocks = [10, 14, 18, 22, 12, 26].map((decayPerSec, index) =>
    knock(600, { decayPerSec, gain: 0.2 + 0.03 * index }),
  );
  await drop(page, write(folder, "take.wav", joined(silence(0.1), ...knocks)));
  await page.getByText("Learnt from 6 hits").waitFor();
  await press(page, "New hit");
}

async function hit(page, act = () => press(page, "New hit")) {
  const sound = await heard(page, 0.4, act);
  assertAbove(amplitudeAt(part(sound, 0, 0.1), 600), 5 * amplitudeAt(part(sound, 0, 0.1), 800));
  return sound;
}

const difference = (first, second) =>
  rms({ samples: first.samples.map((x, n) => x - second.samples[n]) }) / rms(first);

test("each press plays a new hit of the same object", async (page, folder) => {
  await dropTake(page, folder);
  const first = await hit(page);
  await button(page, "New hit").focus();
  const second = await hit(page, () => page.keyboard.press("Enter"));
  assertAbove(difference(first, second), 0.1);
  await slide(page, "Variation", 0);
  assertAbove(1e-3, difference(await hit(page), await hit(page)));
});

test("a weight changes the hit, and back", async (page, folder) => {
  await dropTake(page, folder);
  await slide(page, "Variation", 0);
  const sounds = [];
  for (const shift of [0, 3, 0]) {
    await slide(page, "Basis 1, spectrum 2", shift);
    sounds.push(await hit(page));
  }
  assertAbove(difference(sounds[0], sounds[1]), 0.2);
  assertAbove(1e-3, difference(sounds[0], sounds[2]));
  assertAbove(
    amplitudeAt(part(await savedSound(page, "Save this hit", folder), 0, 0.1), 600),
    0.01,
  );
});

test("both kinds of model are saved, and play when they are dropped", async (page, folder) => {
  await dropTake(page, folder);
  const models = [
    await saved(page, "Save model", folder),
    await saved(page, "Save compact model, for games", folder),
  ];
  assert.deepEqual(
    models.map(({ name }) => name),
    ["take.impacts.json", "take.compact-impacts.json"],
  );
  for (const { path } of models) {
    await drop(page, path);
    await hit(page);
  }
});
