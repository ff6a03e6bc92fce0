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
  await step(page, 1, "Step back");
  await expect(page.locator("#forest .node")).toHaveText(["program"]);
  await button(page, "To the end").click();
  await expect(page.locator("#parser-move")).toContainText(/expected one of.*"\)"/);

  await write(page, "program p { if (1 < 2) print(1) }.");
  await expect(page.locator("#messages")).toContainText("needs a ;");
  await expect(async () => {
    await step(page, 1, "To the end");
    await expect(page.locator("#parser-move")).toHaveText("accept", { timeout: 500 });
  }).toPass();
  await expect(page.locator("#forest .node.inserted")).toHaveText(";");
});

for (const target of ["mips", "riscv"]) {
  test(`the stack has the course's frames and arrows, on ${target}`, async ({ page }) => {
    await page.getByLabel("Target").selectOption(target);
    await openTab(page, "Run");
    await step(page, 13);
    await expect(page.locator("#editor .current")).toContainText("count := count + 1");
    await expect(page.locator(".frame .title")).toHaveText(["frames", "total", "total", "visit"]);
    // Both calls of `total` are linked to the main frame, and `visit` to the second of them.
    await expect(page.locator(".slot.link .value")).toHaveText(["frames", "frames", "total"]);
    await expect(page.locator(".slot.reference .value")).toHaveText(["calls of frames", "calls of frames"]);
    await expect(page.locator(".arrow")).toHaveCount(7);

    const calls = page.locator(".slot", { has: page.locator(".name", { hasText: /^calls$/ }) });
    await step(page, 1);
    await expect(calls.locator(".value")).toHaveText("2");
    await expect(calls).toHaveClass(/changed/);
    await step(page, 1, "Step back");
    await expect(calls.locator(".value")).toHaveText("1");

    await page.getByLabel("Step by").selectOption("quad");
    await step(page, 1);
    await expect(page.locator("#run-code .current")).toHaveText("3: := T_1 _ count");
    await page.getByLabel("Step by").selectOption("instruction");
    await step(page, 1, "Step back");
    await expect(page.locator("#run-code .current")).toContainText("sw");
    await expect(page.locator("#registers .changed")).toHaveText(/t12$/);

    await button(page, "To the end").click();
    await expect(page.locator("#run-output")).toHaveText("6\n4\n");
    await expect(page.locator("#run-summary")).toHaveText("The program has ended.");
  });
}

test("it works by keyboard", async ({ page }) => {
  await source(page).focus();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("tab", { name: "Stages" })).toBeFocused();
  for (const key of ["ArrowRight", "ArrowRight", "Tab", "End"]) {
    await page.keyboard.press(key);
  }
  await expect(page.locator("#run-output")).toHaveText("6\n4\n");
});

test("nothing sticks out at a phone's width", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const tab of ["Stages", "Parser", "Run", "Your code"]) {
    await openTab(page, tab);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});

test("your own assembly and quads run, with the simulator's messages", async ({ page }) => {
  await write(page, TWO_LINES);
  await openTab(page, "Your code");
  const run = async (code: string) => {
    await page.getByLabel("Your assembly or quads").fill(code);
    await button(page, "Run yours").click();
  };
  await run("li a0, 1\nmove a1, a0\nli a7, 1\necall");
  await expect(page.locator("#own-messages")).toContainText("`mv`");
  await page.getByLabel("Kind of code").selectOption("quads");
  await page.locator("#own-input").fill("5");
  await run("1: begin_block p _ _\n2: inp x _ _\n3: * x 7 T_1\n4: out T_1 _ _\n5: halt _ _ _\n6: end_block p _ _");
  await expect(page.locator("#own-output")).toHaveText("35\n");
});
