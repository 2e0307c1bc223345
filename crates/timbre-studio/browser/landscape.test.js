import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import {
  amplitudeAt,
  assertAbove,
  assertNear,
  assertPitch,
  brightnessHz,
  knock,
  part,
  rms,
  secsOf,
  write,
} from "./signals.js";
import {
  button,
  choose,
  drop,
  idle,
  pageTests,
  pointOn,
  press,
  saved,
  savedSound,
} from "./studio.js";
import { heard, record, untilSilent } from "./tap.js";

const test = pageTests("landscape");
const map = (page) => page.getByRole("application", { name: /^Landscape/ });

/** The frequency of the object at the present place, as the page shows it. */
async function shownHz(page) {
  await idle(page);
  return Number.parseFloat(await page.locator("dt:text-is('frequency') + dd").textContent());
}

/** The page shows three digits, so the mode is looked for within half a percent. */
function assertRingsAt(sound, hz) {
  const near = (centre) =>
    Math.max(...[0.996, 1, 1.004].map((ratio) => amplitudeAt(sound, ratio * centre)));
  assertAbove(near(hz), 4 * Math.max(near(0.85 * hz), near(1.15 * hz)));
}

async function wake(page) {
  await map(page).focus();
  await page.keyboard.press("ArrowUp");
  await record(page, 0.1);
}

test("a click strikes the object of its place, which is kept, saved and deleted", async (page, folder) => {
  await wake(page);
  const pitches = [];
  for (const across of [0.3, 0.7]) {
    const blow = await heard(page, 0.25, async () =>
      page.mouse.click(...(await pointOn(map(page), across, 0.5))),
    );
    pitches.push(await shownHz(page));
    assertRingsAt(blow, pitches.at(-1));
  }
  assertAbove(Math.abs(Math.log2(pitches[1] / pitches[0])), 0.5);

  await press(page, "Keep this sound");
  assertRingsAt(await heard(page, 0.25, () => press(page, "Hear Kept 1")), pitches[1]);
  assertRingsAt(part(await savedSound(page, "Save audio", folder), 0, 0.25), pitches[1]);
  const patch = JSON.parse((await saved(page, "Save patch", folder)).bytes);
  assertNear(patch.resonator.frequency_hz / pitches[1], 1, 0.005);
  const landscape = await saved(page, "Save landscape", folder);
  await press(page, "Delete Kept 1");
  assert.equal(await button(page, "Hear Kept 1").count(), 0);
  await drop(page, landscape.path);
  await button(page, "Hear Kept 1").waitFor();
});

test("a friction changes as it sounds, and dies away when it is let go", async (page, folder) => {
  await choose(page, "Landscape", "Rubbed objects");
  await wake(page);
  const { landmarks } = JSON.parse((await saved(page, "Save landscape", folder)).bytes);
  const [from, to] = ["squeak", "rim"].map(
    (name) => landmarks.find((one) => one.name === name).position,
  );
  await press(page, "Hear squeak");
  await untilSilent(page);
  await map(page).focus();
  await page.keyboard.down("Enter");
  const squeak = part(await record(page, 0.7), 0.45);
  assertPitch(squeak, 900, 20);
  const glide = await record(page, 0.7, async () => {
    for (let step = 0; step < 5; step += 1) {
      await page.keyboard.press(to[0] > from[0] ? "ArrowRight" : "ArrowLeft");
      await page.keyboard.press(to[1] > from[1] ? "ArrowUp" : "ArrowDown");
    }
  });
  for (let secs = 0; secs < 0.7; secs += 0.1) assertAbove(rms(part(glide, secs, secs + 0.1)), 1e-3);
  const moved = await record(page, 0.3);
  await page.keyboard.up("Enter");
  assertAbove(1e-4, rms(part(await record(page, 2), 1.9)));

  // After the move, it sounded like a rub that starts at that place.
  const whole = await savedSound(page, "Save audio", folder);
  const own = part(whole, 0.4 * secsOf(whole), 0.7 * secsOf(whole));
  assertAbove(amplitudeAt(squeak, 905), 10 * amplitudeAt(moved, 905));
  assertNear(brightnessHz(moved) / brightnessHz(own), 1, 0.15);
  assertNear(rms(moved) / rms(own), 1, 0.3);
});

test("a dropped recording is matched, and becomes a landmark", async (page, folder) => {
  await choose(page, "Landscape", "Rubbed objects");
  await drop(page, write(folder, "cup.wav", knock(777)));
  await button(page, "Hear drum").waitFor();

  const blow = await heard(page, 0.25, () => press(page, "Hear cup"));
  for (const ratio of [1, 2.31]) assertRingsAt(blow, 777 * ratio);
});

let engine;
test(
  "the parameters of a place go to the engine of the command line",
  async (page) => {
    const packet = once(engine, "message");
    await press(page, "Hear glass");
    const [bytes] = await packet;
    const at = bytes.indexOf("/synth/frequency_hz");
    assert.equal(bytes.readFloatBE(bytes.indexOf(",f", at) + 4), 1180);
  },
  async (_, context) => {
    engine = createSocket("udp4").bind(0, "127.0.0.1");
    context.after(() => engine.close());
    await once(engine, "listening");
    return ["--osc", `127.0.0.1:${engine.address().port}`, "--osc-prefix", "/synth"];
  },
);
