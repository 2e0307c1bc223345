import assert from "node:assert/strict";
import { join } from "node:path";
import { test as plainTest } from "node:test";
import { estimate, newTest } from "../web/pages/listening/test.js";
import { assertAbove, assertNear, joined, note, pitchHz, rms, write } from "./signals.js";
import { button, check, idle, pageTests, press, saved, slide } from "./studio.js";
import { heard, record } from "./tap.js";

const test = pageTests("listening");
const FORMULA = '=SUM(1,"2").wav';

function notes(folder) {
  write(folder, "notes/a.wav", note(220, { secs: 0.4 }));
  write(folder, `notes/${FORMULA}`, note(330, { secs: 0.4 }));
  write(folder, "notes/tune.wav", joined(...[220, 330, 440].map((hz) => note(hz, { secs: 0.5 }))));
  return [join(folder, "notes")];
}

/** Answers a trial like a listener who hears any difference at all. */
async function answer(page) {
  assert.ok(await page.getByRole("button", { name: /^(Next|Show which)/ }).isDisabled());
  const sounds = {};
  for (const letter of "ABC")
    sounds[letter] = await heard(page, 0.3, () => page.keyboard.press(letter.toLowerCase()));
  const differs = (letter) =>
    rms({ samples: sounds.A.samples.map((x, n) => x - sounds[letter].samples[n]) }) > 0;
  assert.ok(!(differs("B") && differs("C")));
  for (const letter of [..."BC"].filter(differs)) {
    assertNear(pitchHz(sounds[letter]) / pitchHz(sounds.A), 1, 0.01);
    await slide(page, `Grade of ${letter}`, pitchHz(sounds.A) < 300 ? 2 : 3);
  }
  if (await button(page, "Show which was which").count()) await press(page, "Show which was which");
  await press(page, "Next");
}

test(
  "a whole test is blind, survives a reload, and gives its grades",
  async (page, folder) => {
    await check(page, "Also one model of them all (IDA)");
    await press(page, "Start the test");
    await page.getByText("Left out tune.wav").first().waitFor();
    assertAbove(rms(await record(page, 0.5, () => press(page, "MDA"))), 0.01);
    await press(page, "Go on to 2 practice trials");
    for (let trial = 0; trial < 5; trial += 1) await answer(page);

    await page.reload();
    await page.getByRole("heading", { name: "Trial 4 of 10" }).waitFor();
    assert.doesNotMatch(await page.locator(".sheet").innerHTML(), /hla|mda|partials|\.wav/i);
    assert.ok(await button(page, "Save CSV").isDisabled());
    await record(page, 0.5, () => press(page, "Play A"));
    await idle(page);
    for (let trial = 0; trial < 7; trial += 1) await answer(page);

    const row = (name) => page.getByRole("row", { name }).getByRole("cell").allTextContents();
    assert.deepEqual(await row(/^Hidden reference/), ["10", "5.00", "± 0.00"]);
    assert.deepEqual(await row(/^Recording/), ["2", "5.00", "± 0.00"]);
    for (const name of [/^Partials/, /^HLA/, /^MDA/, /^IDA/])
      assert.deepEqual(await row(name), ["2", "2.50", "± 6.35"]);
    const lines = (await saved(page, "Save CSV", folder)).bytes.toString().trim().split("\r\n");
    assert.equal(lines.length, 11);
    assert.equal(
      lines.filter((line) => /^\d+,"'=SUM\(1,""2""\)\.wav",hla,3,5,[BC]$/.test(line)).length,
      1,
    );
    assert.equal((await saved(page, "Save plot", folder)).bytes.toString("latin1", 1, 4), "PNG");
  },
  notes,
);

plainTest("the intervals are those of Student's table", () => {
  for (const [count, quantile] of [
    [3, 4.303],
    [6, 2.571],
    [11, 2.228],
    [31, 2.042],
  ]) {
    // One grade of `count` among zeros has a mean of 1, with a standard error of 1.
    const { mean, margin } = estimate([count, ...Array(count - 1).fill(0)]);
    assertNear(mean, 1, 1e-12);
    assertNear(margin, quantile, 0.004);
  }
  assert.equal(estimate([4]).margin, undefined);
});

plainTest("each pair comes once, in a random order and with the reference on either side", () => {
  const many = Array.from({ length: 50 }, (_, index) => ({ index, name: "" }));
  const [first, second] = [0, 1].map(() =>
    newTest("set", many, ["recording", "hla"]).trials.slice(2),
  );
  const pairs = (trials) => trials.map(({ note, version }) => `${note.index} ${version}`);
  assert.equal(new Set(pairs(first)).size, 100);
  assert.notDeepEqual(pairs(first), pairs(second));
  assert.equal(new Set(first.map(({ reference }) => reference)).size, 2);
});
