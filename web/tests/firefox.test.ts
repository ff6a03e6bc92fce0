// A smoke test in the Firefox that Debian ships. Playwright drives only its own build of Firefox,
// so this test uses Puppeteer, which speaks the standard WebDriver BiDi.
import { expect, test } from "@playwright/test";
import puppeteer from "puppeteer-core";

import { ADDRESS } from "./page";

test("in Firefox, it compiles, generates a parser and runs", async () => {
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr" });
  try {
    const page = await browser.newPage();
    await page.setViewport({ width: 1366, height: 768 });
    const textOf = (selector: string) => expect.poll(() => page.evaluate((it) => document.querySelector(it)?.textContent ?? "", selector));

    await page.goto(ADDRESS);
    await textOf(".column").toContain("begin_block visit");

    await page.click("#grammar-tab");
    await page.select("#experiments", "A new statement");
    await textOf("#editor").toContain("repeat");
    await textOf("#messages").toContain("No errors");

    await page.click("#run-tab");
    await page.locator('#run-controls [aria-label="Run"]').click();
    await textOf("#run-output").toBe("3\n2\n1\n");
  } finally {
    await browser.close();
  }
});
