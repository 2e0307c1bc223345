// Starts a studio for each test, and opens it in a headless browser. TIMBRE names the program, and
// CHROMIUM the browser if it is not on the PATH.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { decoded } from "./signals.js";
import { heard, installTap, serveTap } from "./tap.js";

const TIMBRE =
  process.env.TIMBRE ?? fileURLToPath(new URL("../../../target/release/timbre", import.meta.url));

/** Runs another command of the program, and gives what it prints. */
export const timbre = (...args) => execFileSync(TIMBRE, [...args, "--quiet"], { encoding: "utf8" });

export async function serve(...args) {
  const server = spawn(TIMBRE, ["studio", "--no-open", ...args], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(server, "exit").then(() => [""]);
  const [line] = await Promise.race([once(createInterface(server.stdout), "line"), ended]);
  const stop = async () => {
    server.kill();
    await ended;
  };
  return { address: line.match(/http:\S+/)[0], stop };
}

/**
 * Uses the autoplay policy of a user's browser, so that the page must start its sound as it would
 * there.
 */
export async function launch() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--autoplay-policy=document-user-activation-required",
  ];
  const browser = await chromium.launch({ executablePath, args });
  await serveTap(browser);
  return browser;
}

/** A page at 1280 by 720, with all that its console complains of in `page.complaints`. */
export async function visit(browser, address, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
  const page = await context.newPage();
  page.complaints = [];
  page.on("pageerror", (error) => page.complaints.push(error.stack));
  page.on("console", (message) => page.complaints.push(message.text()));
  page.setDefaultTimeout(30_000);
  await installTap(page);
  await page.addInitScript(countJobs);
  await page.goto(address);
  await idle(page);
  return page;
}

function countJobs() {
  const { fetch } = window;
  window.jobs = { open: 0, endedMs: 0 };
  window.fetch = async (...args) => {
    const end = () =>
      Object.assign(window.jobs, { open: window.jobs.open - 1, endedMs: performance.now() });
    window.jobs.open += 1;
    const response = await fetch(...args).catch((error) => {
      end();
      throw error;
    });
    response.clone().arrayBuffer().then(end, end);
    return response;
  };
}

/** Waits until the page has asked for nothing for a moment. */
export function idle(page) {
  return page.evaluate(async () => {
    const since = performance.now();
    while (window.jobs.open > 0 || performance.now() - Math.max(window.jobs.endedMs, since) < 150) {
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  });
}

/**
 * Gives a `test` whose body gets the page `name` of a new studio, and a folder for its files. It
 * fails if the console complains, or if an error is left on the page.
 */
export function pageTests(name) {
  let browser;
  before(async () => {
    browser = await launch();
  });
  after(() => browser.close());
  return (title, body, prepare = () => []) =>
    test(title, { timeout: 240_000 }, async (context) => {
      const folder = mkdtempSync(join(tmpdir(), "timbre-studio-"));
      context.after(() => rmSync(folder, { recursive: true }));
      const server = await serve(...(await prepare(folder, context)));
      context.after(server.stop);
      const page = await visit(browser, server.address + (name && `#${name}`));
      context.after(() => page.context().close());
      await body(page, folder, server).catch(async (error) => {
        context.diagnostic(`The page says: ${await page.locator(".status").textContent()}`);
        throw error;
      });
      assert.deepEqual(await page.getByRole("alert").allTextContents(), []);
      assert.deepEqual(page.complaints, []);
    });
}

const named = (page, role, name) => page.getByRole(role, { name, exact: true });
export const button = (page, name) => named(page, "button", name);
export const slider = (page, name) => named(page, "slider", name);

export async function press(page, name) {
  await button(page, name).click();
  await idle(page);
}

export async function slide(page, name, value) {
  await slider(page, name).fill(String(value));
  await idle(page);
}

export async function check(page, name) {
  await named(page, "radio", name)
    .or(named(page, "checkbox", name))
    .click();
  await idle(page);
}

export async function choose(page, name, label) {
  await named(page, "combobox", name).selectOption({ label });
  await idle(page);
}

/** Drops files and folders of the disk on the page, as a file manager does. */
export async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 400, y: 300, data });
  }
  await idle(page);
}

/** The point at these shares of the width and the height of an element. */
export async function pointOn(locator, across, down) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + across * width, y + down * height];
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 8 });
  await page.mouse.up();
  await idle(page);
}

/** Presses a button that saves, and puts the file into `folder`. */
export async function saved(page, name, folder) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  const path = join(folder, download.suggestedFilename());
  await download.saveAs(path);
  return { path, name: download.suggestedFilename(), bytes: readFileSync(path) };
}

/** The text of the one error on the page, which it dismisses. */
export async function takeError(page) {
  const alert = page.getByRole("alert");
  const text = await alert.textContent();
  await alert.getByRole("button").click();
  return text;
}

/** Stops what the page's transport plays, and lets it fade. */
export async function hush(page) {
  await page.evaluate(() =>
    [...document.querySelectorAll("button")].find((one) => one.textContent === "Stop")?.click(),
  );
  await idle(page);
}

/** What the Play button plays from the start, for `secs`. */
export async function played(page, secs) {
  await hush(page);
  return heard(page, secs, () => press(page, "Play"));
}

/** The sound that a button saves. */
export async function savedSound(page, name, folder) {
  return decoded((await saved(page, name, folder)).bytes);
}
