import assert from "node:assert/strict";
import { join } from "node:path";
import {
  amplitudeAt,
  assertAbove,
  assertPitch,
  joined,
  note,
  part,
  rms,
  silence,
  sound,
  write,
} from "./signals.js";
import {
  button,
  check,
  choose,
  drag,
  drop,
  idle,
  pageTests,
  played,
  pointOn,
  press,
  saved,
  savedSound,
  slide,
  timbre,
} from "./studio.js";

const test = pageTests("mosaic");
const activations = (page) => page.getByRole("application", { name: /^Activations/ });

/**
 * The target is a second of A3, one of silence, and one of E4. The corpus has each note with more
 * harmonics.
 */
async function dropSounds(page, folder) {
  write(folder, "corpus/1.wav", note(220));
  write(folder, "corpus/2.wav", note(329.63));
  await drop(page, join(folder, "corpus"));
  const [low, high] = [220, 329.63].map((hz) => note(hz, { secs: 1, count: 1 }));
  await drop(page, write(folder, "target.wav", joined(low, silence(1), high)));
}

/** The screen position of a time in the 3 s target, a share `up` of the way up the templates. */
async function cell(page, secs, up) {
  const { x, y, width, height } = await activations(page).boundingBox();
  return [x + 58 + ((width - 58) * secs) / 3, y + (height - 20) * (1 - up)];
}

function countFits(page) {
  const fits = [];
  page.on("request", (request) => request.url().endsWith("mosaic/fit") && fits.push(request));
  return fits;
}

test("a stroke adds energy at its time and an eraser takes it away, with no new fit", async (page, folder) => {
  await dropSounds(page, folder);
  const [fitted, fits] = [await played(page, 2.8), countFits(page)];
  assertPitch(part(fitted, 0.3, 0.6), 220);
  assertAbove(amplitudeAt(part(fitted, 0.3, 0.6), 440), 0.01);
  assertPitch(part(fitted, 2.3, 2.6), 329.63);
  assertAbove(1e-4, rms(part(fitted, 1.25, 1.75)));

  await drag(page, await cell(page, 1.35, 0.65), await cell(page, 1.65, 0.75));
  const drawn = await played(page, 2);
  assertAbove(rms(part(drawn, 1.4, 1.6)), 0.03);
  assertPitch(part(drawn, 1.4, 1.6), 329.63, 20);
  assertAbove(1e-3, rms(part(drawn, 1.8, 1.88)));

  await check(page, "Erase");
  await slide(page, "Brush size", 20);
  await slide(page, "Brush strength", 1);
  await drag(page, await cell(page, 2.5, 0.01), await cell(page, 2.5, 0.99));
  const erased = await savedSound(page, "Save audio", folder);
  assertAbove(1e-4, rms(part(erased, 2.42, 2.58)));
  assertAbove(rms(part(erased, 1.4, 1.6)), 0.03);
  assert.equal(fits.length, 0);

  for (const name of ["Save activations", "Save them as a picture"]) {
    const { path } = await saved(page, name, folder);
    const report = timbre(
      "mosaic",
      "--corpus",
      join(folder, "corpus"),
      "--activations",
      path,
      "-o",
      join(folder, "out.wav"),
    );
    assert.match(report, /131 frames/);
  }
});

test("the keys draw a stroke too", async (page, folder) => {
  await dropSounds(page, folder);
  await activations(page).focus();
  const keys = [
    ...Array(14).fill("ArrowRight"),
    ...Array(8).fill("ArrowUp"),
    "Enter",
    "ArrowRight",
    "ArrowRight",
    "ArrowRight",
    "Enter",
  ];
  for (const key of keys) await page.keyboard.press(key);
  await idle(page);
  assertAbove(rms(part(await played(page, 1.7), 1.35, 1.5)), 0.03);
});

test("removed templates fall silent, and a new fit does without them", async (page, folder) => {
  await dropSounds(page, folder);
  await check(page, "Remove templates");
  await drag(page, await cell(page, 1.5, 0.5), await pointOn(activations(page), 0.5, -0.05));
  const end = async () => part(await savedSound(page, "Save audio", folder), 2.3, 2.6);
  assertAbove(1e-3, amplitudeAt(await end(), 329.63));
  await choose(page, "Compare by", "Harmony (chroma)");
  await press(page, "Fit again");
  assertPitch(await end(), 220, 20);
  await press(page, "Restore templates");
  await press(page, "Fit again");
  assertPitch(await end(), 329.63);
});

test("a long fit shows its progress, leaves the page free, and can be cancelled", async (page, folder) => {
  await dropSounds(page, folder);
  await drag(page, await cell(page, 1.35, 0.65), await cell(page, 1.65, 0.75));
  await slide(page, "Shifted copies", 12);
  await slide(page, "Iterations", 200);
  await slide(page, "At most at once", 0);
  await choose(page, "Templates of", "23 ms");
  const long = write(
    folder,
    "long.wav",
    sound(20, (t) => 0.2 * Math.sin(40 * t * t + 1000 * t)),
  );
  await page.locator("input[multiple]").setInputFiles(long);
  await page.waitForFunction(
    () => document.querySelector("progress[aria-label^=Fitting]")?.value > 0.15,
  );
  await page.getByRole("radio", { name: "Erase" }).check();
  await button(page, "Cancel").click();
  await idle(page);
  assert.equal(
    await page.getByRole("combobox", { name: "Target" }).locator(":checked").textContent(),
    "target.wav",
  );
  assertAbove(rms(part(await played(page, 1.7), 1.4, 1.6)), 0.03);

  // Fits run one at a time, so this one would time out if the cancelled fit were still running.
  await slide(page, "Iterations", 1);
  await slide(page, "Shifted copies", 0);
  await button(page, "Fit again").click();
  await page.getByText(/^518 frames/).waitFor({ timeout: 30_000 });
});

test("a target that is chosen during a fit keeps the corpus of that fit", async (page) => {
  await page.route("**/mosaic/fit", () => {}, { times: 1 });
  await page.getByRole("combobox", { name: "Corpus" }).selectOption({ label: "Flute" });
  await choose(page, "Target", "Brass");
  assertPitch(part(await played(page, 0.8), 0.5), 523.25, 20);
});
