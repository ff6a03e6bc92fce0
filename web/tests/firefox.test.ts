// A smoke test in the Firefox that Debian ships, which is driven through WebDriver BiDi.
import { expect, firefox, test } from "@playwright/test";

import { ADDRESS, button, openTab, tryExperiment } from "./page";

test("in Firefox, it compiles, generates a parser and runs", async () => {
  const browser = await firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr" });
  // This Firefox cannot yet be told to emulate these.
  const page = await browser.newPage({ colorScheme: null, reducedMotion: null, forcedColors: null, contrast: null });
  await page.goto(ADDRESS);
  await expect(page.locator(".column").first()).toContainText("begin_block visit");
  await tryExperiment(page, "A new statement");
  await expect(page.locator("#editor")).toContainText("repeat");
  await openTab(page, "Run");
  await button(page, "Run").click();
  await expect(page.locator("#run-output")).toHaveText("3\n2\n1\n");
  await browser.close();
});
