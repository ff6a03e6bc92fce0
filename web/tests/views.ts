// Brings the page into each of its views in turn, for the pictures and for the test of accessibility.
import { type Page, expect } from "@playwright/test";

import { OWN_CODE, button, openTab, step, tryExperiment, write } from "./page";

export async function forEachView(page: Page, look: (name: string) => Promise<void>): Promise<void> {
  await look("stages");
  await button(page, "Add a column").click();
  await button(page, "Add a column").click();
  await page.getByLabel("Stage", { exact: true }).nth(3).selectOption("graph");
  await expect(page.locator(".graph svg")).toBeVisible();
  await look("four-columns");
  await button(page, "Help").click();
  await expect(page.locator("#summary table")).toBeVisible();
  await look("help");
  await button(page, "Close").click();
  await button(page, "Close this note").click();

  await openTab(page, "Parser");
  await expect(page.locator("#parser-count")).toContainText("0 of");
  await page.getByLabel("Moves made").fill("51");
  await expect(page.locator("#parser-count")).toContainText("51 of");
  await look("parser");

  await openTab(page, "Run");
  await step(page, 14);
  await expect(page.locator(".slot.changed").first()).toBeVisible();
  await look("run");
  await page.getByLabel("Step by").selectOption("instruction");
  await step(page, 4);
  await look("instructions");

  await openTab(page, "Your compiler");
  await write(page, "main:\n  li a7, 5\n  ecall\n  sw a0, -12(sp)\n  add a0, a0, t3\n  li a7, 1\n  ecall\n", OWN_CODE);
  await page.locator("#own-input").fill("3");
  await button(page, "Run").click();
  await button(page, "Compare with ours").click();
  await expect(page.locator("#own-difference")).toBeVisible();
  await look("your-compiler");

  await tryExperiment(page, "The dangling else");
  await expect(page.locator("#reading-1 .node").first()).toBeVisible();
  await look("conflict");
  await tryExperiment(page, "The textbook's grammar");
  await page.getByLabel("What to show").selectOption("ACTION and GOTO");
  await expect(page.locator("#grammar-table tbody tr")).toHaveCount(12);
  await look("table");
  await button(page, "Back to the original").click();

  await openTab(page, "Run");
  await write(page, "program p {\n    declare a;\n    a = 1\n    while (a < b) { print(a) }\n}.\n");
  await page.getByText("Explain wrong-equals").click();
  await look("errors");
}
