// Takes the README's picture of the studio: `npm run screenshot`.

import { fileURLToPath } from "node:url";
import { check, hush, launch, press, serve, slide, visit } from "./studio.js";

const [server, browser] = [await serve(), await launch()];
try {
  const page = await visit(browser, server.address, {
    colorScheme: "dark",
    deviceScaleFactor: 1.5,
  });
  await check(page, "Partials");
  await slide(page, "Pitch", 7);
  await slide(page, "Brightness", 100);
  await press(page, "Mute harmonic 4");
  await hush(page);
  await page.mouse.move(0, 0);
  await page.screenshot({
    path: fileURLToPath(new URL("../../../docs/studio.png", import.meta.url)),
  });
} finally {
  await browser.close();
  await server.stop();
}
