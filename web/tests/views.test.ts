import { expect } from "@playwright/test";

import { button, openTab, source, step, test, write } from "./page";

const TWO_LINES = "program p {\ndeclare x;\ninput(x);\nprint(x + 7)\n}.";

test("every stage is shown, and linked to the source both ways", async ({ page }) => {
  await write(page, TWO_LINES);
  const column = page.locator(".column").first();
  const stages = { tokens: "INTEGER  7", tree: "│ 7", quads: "+ x 7 T_1", graph: "+ x 7 T_1", mips: "li $t2, 7", riscv: "li t2, 7", c: "v_x + 7" };
  for (const [stage, text] of Object.entries(stages)) {
    await column.getByLabel("Stage", { exact: true }).selectOption(stage);
    await expect(page.locator("#editor .cm-line").nth(3)).toHaveClass(/band/);
    await source(page).getByText("print").hover();
    const row = column.locator(".lit:visible", { hasText: text });
    await expect(row).toHaveCount(1);
    await source(page).getByText("input").hover();
    await expect(row).toHaveCount(0);
    await column.getByText(text).locator("visible=true").first().hover();
    await expect(page.locator("#editor .lit")).toHaveText("print(x + 7)");
  }
  await column.getByLabel("Stage", { exact: true }).selectOption("symbols");
  await expect(column).toContainText("x: offset 12");
});

test("the parser steps both ways, and says what it expected", async ({ page }) => {
  await write(page, "program p { print(1 2) }.");
  await openTab(page, "Parser");
  await step(page, 2);
  await expect(page.locator("#parser-stack li")).toHaveText([/start/, /"program"/, /ID/]);
  await expect(page.locator("#editor .lookahead")).toHaveText("{");
  await expect(page.locator("#parser-items")).toContainText('Program -> "program" ID • Block "."');
  await expect(page.locator("#parser-items .reason").first()).toContainText('• "{"');
  await expect(page.locator("#parser-items .reason").first()).toBeInViewport();
  await expect(page.locator("#parser-reason")).toContainText('its dot before "{"');
  await step(page, 1, "Step back");
  await expect(page.locator("#forest .node")).toHaveText(["program"]);
  await button(page, "To the end").click();
  await expect(page.locator("#parser-reason")).toContainText(/expected one of.*"\)"/);

  await write(page, "program p { if (1 < 2) print(1) }.");
  await expect(page.locator("#messages")).toContainText("needs a ;");
  await expect(async () => {
    await step(page, 1, "To the end");
    await expect(page.locator("#parser-move")).toHaveText("accept", { timeout: 500 });
  }).toPass();
  await expect(page.locator("#forest .node.inserted")).toHaveText(";");
});

test("at the end of a parse the root is in sight, and the forest fits on request", async ({ page }) => {
  await openTab(page, "Parser");
  await page.keyboard.press("End");
  await expect(page.locator("#parser-move")).toHaveText("accept");
  await expect(page.locator("#forest .newest")).toBeInViewport({ ratio: 1 });
  await button(page, "Fit the forest").click();
  await expect(page.locator("#forest svg")).toBeInViewport({ ratio: 1 });
});

test("the flow graph reaches every routine", async ({ page }) => {
  await page.getByLabel("Stage", { exact: true }).first().selectOption("graph");
  for (const routine of ["visit", "total", "frames"]) {
    await page.getByLabel("Routine").first().selectOption(routine);
    await expect(page.locator(".graph").getByText(`begin_block ${routine}`)).toBeInViewport();
  }
});

test("four columns are in sight, and the layout survives a reload", async ({ page }) => {
  await button(page, "Add a column").click();
  await button(page, "Add a column").click();
  await expect(button(page, "Close this column").nth(3)).toBeInViewport({ ratio: 1 });

  const width = async () => (await page.locator("#source").boundingBox())?.width ?? 0;
  await page.getByRole("separator").first().hover();
  await page.mouse.down();
  await page.mouse.move(300, 300);
  await page.mouse.up();
  expect(await width()).toBeCloseTo(285, -1);
  await page.reload();
  expect(await width()).toBeCloseTo(285, -1);
  await expect(page.locator(".column")).toHaveCount(4);

  await openTab(page, "Run");
  await button(page, "Maximise Stack").click();
  await page.reload();
  await expect(page.locator("#source")).toBeHidden();
  await expect(button(page, "Step forward")).toBeVisible();
  await button(page, "Maximise Stack").click();
  await expect(page.locator("#source")).toBeVisible();
});

test("it works by keyboard", async ({ page }) => {
  await source(page).focus();
  for (const key of ["Escape", "Tab", "Tab"]) {
    await page.keyboard.press(key);
  }
  await expect(page.getByRole("tab", { name: "Stages" })).toBeFocused();
  for (const key of ["ArrowRight", "ArrowRight", "Tab", "End"]) {
    await page.keyboard.press(key);
  }
  await expect(page.locator("#run-output")).toHaveText("6\n4\n");
});

test("on a phone nothing sticks out, and the running frame is beside Step", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const tab of ["Stages", "Parser", "Grammar", "Your compiler", "Run"]) {
    await openTab(page, tab);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  await step(page, 13);
  await expect(page.locator(".frame.running .title")).toHaveText("visit");
  await expect(page.locator(".frame.running")).toBeInViewport({ ratio: 0.9 });
  await expect(button(page, "Step forward")).toBeInViewport();
});
