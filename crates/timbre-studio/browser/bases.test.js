import assert from "node:assert/strict";
import { join } from "node:path";
import { amplitudeAt, assertAbove, assertNear, assertPitch, note, part, write } from "./signals.js";
import {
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
  slide,
  takeError,
  timbre,
} from "./studio.js";

const test = pageTests("bases");

async function dropNotes(page, folder) {
  write(folder, "notes/a.wav", note(220));
  write(folder, "notes/b.wav", note(440, { attackSecs: 0.005, decayPerSec: 2 }));
  write(folder, "notes/c.wav", note(330, { attackSecs: 0.5 }));
  await drop(page, join(folder, "notes"));
}

const graph = (page) => page.getByRole("slider", { name: /^Weights of basis 1/ });

async function harmonics(page) {
  const sustain = part(await played(page, 0.7), 0.3);
  return [1, 2, 3, 4].map((k) => amplitudeAt(sustain, 220 * k));
}

/**
 * Where the graph has drawn the weight of a harmonic. The dots are the only thick things in their
 * colour.
 */
async function weightAt(page, harmonic) {
  const shares = await graph(page)
    .locator("canvas")
    .evaluate((canvas, harmonic) => {
      const { width, height } = canvas;
      const pen = new OffscreenCanvas(width, height).getContext("2d");
      pen.drawImage(canvas, 0, 0);
      const { data } = pen.getImageData(0, 0, width, height);
      const isInked = (x, y) => data[4 * (y * width + x)] - data[4 * (y * width + x) + 2] > 150;
      const dots = [];
      for (let x = 0; x < width; x += 1) {
        for (let y = 0; y < height; y += 1) {
          const isDot = [-2, 2].every((step) => isInked(x + step, y) && isInked(x, y + step));
          if (isDot && !(x < dots.at(-1)?.[0] + 12)) dots.push([x, y]);
        }
      }
      return [dots[harmonic - 1][0] / width, dots[harmonic - 1][1] / height];
    }, harmonic);
  return pointOn(graph(page), ...shares);
}

test("a weight moves its own harmonic, and a group moves together", async (page, folder) => {
  await dropNotes(page, folder);
  await slide(page, "Bases played", 1);
  const before = await harmonics(page);
  const gains = async () =>
    (await harmonics(page)).map((amplitude, index) => amplitude / before[index]);
  const [x, y] = await weightAt(page, 2);
  await drag(page, [x, y], [x, y - 60]);
  const single = await gains();
  assertAbove(single[1], 1.3);
  for (const index of [0, 2, 3]) assertNear(single[index], 1, 0.03);

  await press(page, "Undo");
  const [third, fourth] = [await weightAt(page, 3), await weightAt(page, 4)];
  await drag(page, [third[0], third[1] - 80], [fourth[0], third[1] - 80]);
  await drag(page, fourth, [fourth[0], fourth[1] + 60]);
  const group = await gains();
  for (const index of [0, 1]) assertNear(group[index], 1, 0.03);
  for (const index of [2, 3]) assertAbove(0.7, group[index]);
});

test("the keys move a weight, which can be held to the learnt range", async (page, folder) => {
  await dropNotes(page, folder);
  const [before] = await harmonics(page);
  await graph(page).focus();
  for (let step = 0; step < 6; step += 1) await page.keyboard.press("ArrowUp");
  await idle(page);
  assertAbove((await harmonics(page))[0], 1.25 * before);
  await check(page, "Stay within the learnt range");
  assertNear((await harmonics(page))[0] / before, 1, 0.1);
});

test("a blend moves toward the other note, and what is saved opens again", async (page, folder) => {
  await dropNotes(page, folder);
  await choose(page, "Blend with", "b.wav");
  assertPitch(part(await played(page, 0.5), 0.2), 311.13);
  const partials = await saved(page, "Save partials", folder);
  assertNear(JSON.parse(timbre("describe", partials.path, "--json")).f0_hz, 311.13, 1);
  await drop(page, (await saved(page, "Save bases", folder)).path);
  await choose(page, "Note", "Gong");
  assert.match(await takeError(page), /no single pitch/);
  assertPitch(part(await played(page, 0.5), 0.2), 311.13);
});
