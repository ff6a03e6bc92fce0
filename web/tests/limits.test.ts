import { expect } from "@playwright/test";

import { button, openTab, source, test, write } from "./page";

test("an endless loop can be stopped, and the editor works meanwhile", async ({ page }) => {
  await write(page, "program p { while (1 = 1) { } }.");
  await openTab(page, "Run");
  await button(page, "To the end").click();
  await expect(page.locator("#run-summary")).toContainText("3 million instructions");
  await button(page, "Run it all").click();
  await button(page, "Stop").click();
  await expect(page.locator("#run-summary")).toHaveText("Stopped.");
  await button(page, "Run it all").click();
  await write(page, "program p { print(x) }.");
  await expect(page.locator("#messages")).toContainText("not declared");
});

test("a flood of output and an endless recursion get a message", async ({ page }) => {
  await openTab(page, "Run");
  const cases = [
    ["program p { while (1 = 1) { print(1234567) } }.", "more than 100 KB", "more than 100 KB"],
    ["program p { procedure q() { call q() } call q() }.", "the recursion is too deep", "the stack has used its 4 MiB"],
  ] as const;
  for (const [text, whenRun, whenStepped] of cases) {
    await write(page, text);
    await expect(page.locator("#run-summary")).toHaveText("");
    await button(page, "Run it all").click();
    await expect(page.locator("#run")).toContainText(whenRun);
    await button(page, "To the end").click();
    await expect(page.locator("#run")).toContainText(whenStepped);
    await expect(source(page)).toHaveText(text);
  }
});

function nested(statements: number, parentheses: number): string {
  const print = `print(${"(".repeat(parentheses)}7${")".repeat(parentheses)})`;
  return `program p { ${"if (1 < 2) {\n".repeat(statements)}${print}${"}\n".repeat(statements)} }.`;
}

for (const [what, text] of [["statements", nested(1000, 0)], ["parentheses", nested(0, 1000)]] as const) {
  test(`${what} nested 1,000 deep compile`, async ({ page }) => {
    await page.getByLabel("Stage", { exact: true }).first().selectOption("tree");
    await write(page, text);
    await expect(page.locator(".column").last()).toContainText("# The program p,");
    await expect(page.locator("#messages")).toContainText("No errors");
    await openTab(page, "Parser");
    await button(page, "To the end").click();
    await expect(page.locator("#parser-move")).toHaveText("accept");
  });
}

test("deeper nesting gets a message, and the page goes on working", async ({ page }) => {
  await write(page, nested(1000, 1000));
  await expect(page.locator(".column").last()).toContainText(/# The program p,|run out of memory or stack/);
  await write(page, nested(1001, 0));
  await expect(page.locator("#messages")).toContainText("deeper than the limit");
});
