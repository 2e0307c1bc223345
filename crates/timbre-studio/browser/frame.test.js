// What all pages share.

import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { assertNear, note, part, rms, write } from "./signals.js";
import { drop, idle, pageTests, played, press, slide, slider, takeError } from "./studio.js";

const test = pageTests("");
const PAGES = [
  "Sound",
  "Instrument",
  "Envelope bases",
  "Mosaic",
  "Landscape",
  "Hits",
  "Listening test",
];

async function eachPage(page, check) {
  for (const name of PAGES) {
    await page.getByRole("link", { name }).click();
    await idle(page);
    await check(name);
  }
}

test("every page fits the window, and asks only its own server", async (page, _, server) => {
  const addresses = [];
  page.on("request", (request) => addresses.push(request.url()));
  await page.reload();
  await eachPage(page, async (name) => {
    const size = await page.evaluate(() => [
      document.documentElement.scrollWidth,
      document.documentElement.scrollHeight,
    ]);
    assert.deepEqual(size, [1280, 720], name);
  });
  assert.deepEqual(
    addresses.filter((address) => !address.startsWith(server.address)),
    [],
  );
});

test("every control has a name, and the Tab key reaches it", async (page) => {
  const session = await page.context().newCDPSession(page);
  const roles = [
    "button",
    "slider",
    "combobox",
    "checkbox",
    "radio",
    "link",
    "application",
    "image",
    "toolbar",
  ];
  await eachPage(page, async (name) => {
    const { nodes } = await session.send("Accessibility.getFullAXTree");
    const controls = nodes.filter((node) => !node.ignored && roles.includes(node.role?.value));
    assert.ok(controls.length > 15);
    assert.deepEqual(
      controls.filter((node) => !node.name?.value).map((node) => node.role.value),
      [],
      name,
    );

    const count = await page.evaluate(() => {
      // The arrows move within a row of choices and along the piano's keys.
      const wanted =
        "a, button:not(.keyboard *), select, input:not([type=radio]), [role=slider], [role=radiogroup], .touchable";
      window.unreached = new Set(
        [...document.querySelectorAll(wanted)].filter(
          (one) => one.checkVisibility() && !one.disabled,
        ),
      );
      document.body.addEventListener("focusin", ({ target }) => {
        for (const one of window.unreached) if (one.contains(target)) window.unreached.delete(one);
      });
      return window.unreached.size;
    });
    for (let step = 0; step < count + 6; step += 1) await page.keyboard.press("Tab");
    assert.deepEqual(
      await page.evaluate(() => [...window.unreached].map((one) => one.outerHTML)),
      [],
      name,
    );
  });
});

test("a file that is named like markup stays text on every page", async (page, folder) => {
  const names = [
    "<script>console.error(1)<script>.wav",
    '<img src=x onerror="console.error(2)">.wav',
  ];
  await drop(page, write(folder, names[0], "Damaged."));
  assert.ok((await takeError(page)).startsWith(names[0]));
  await drop(page, ...names.map((name) => write(folder, name, note(220))));
  await eachPage(page, async () => {
    assert.ok(
      (await page.locator("option").allTextContents()).some((text) => text.startsWith(names[1])),
    );
    assert.equal(await page.locator("body script, body img:not(.brand *)").count(), 0);
  });
  await press(page, "Files");
  await press(page, `Remove ${names[1]} and 1 more`);
  assert.equal(await page.getByText("<img").count(), 0);
});

test("an oversized drop is refused at once", async (page, folder) => {
  const path = write(folder, "huge.wav", "");
  truncateSync(path, 600e6);
  await drop(page, path);
  assert.match(await takeError(page), /One drop may be at most 512 MB/);
});

test("the volume and the theme can be changed, and the theme is kept", async (page) => {
  const level = async () => rms(part(await played(page, 0.5), 0.2));
  await level();
  const before = await level();
  await slide(page, "Volume", -20);
  assertNear((await level()) / before, 0.1, 0.005);

  const corner = () =>
    page
      .locator("canvas")
      .first()
      .evaluate((canvas) => {
        const pen = new OffscreenCanvas(1, 1).getContext("2d");
        pen.drawImage(canvas, 0, 0);
        return pen.getImageData(0, 0, 1, 1).data[0];
      });
  assert.ok((await corner()) > 200);
  await press(page, "Switch between light and dark");
  assert.ok((await corner()) < 50);
  await page.reload();
  await idle(page);
  assert.ok((await corner()) < 50);
});

test("a server that has stopped is reported, and the edits stay", async (page, _, server) => {
  await slide(page, "Pitch", 5);
  await server.stop();
  await slide(page, "Pitch", 6);
  assert.match(await takeError(page), /does not answer/);
  assert.equal(await slider(page, "Pitch").inputValue(), "5");
  assert.match(page.complaints.pop(), /ERR_CONNECTION_REFUSED/);
});
