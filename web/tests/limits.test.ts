import { expect } from "@playwright/test";

import { button, openTab, source, test, write } from "./page";

test("a flood of output and an endless recursion get a message", async ({ page }) => {
  await openTab(page, "Run");
  const cases = [
    ["program p { while (1 = 1) { print(1234567) } }.", "more than 100 KB"],
    ["program p { procedure q() { call q() } call q() }.", "look for a recursion that never ends"],
  ] as const;
  for (const [text, message] of cases) {
    await write(page, text);
    await button(page, "Run").click();
    await expect(page.locator("#run")).toContainText(new RegExp(`${message}|recursion is too deep`));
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
