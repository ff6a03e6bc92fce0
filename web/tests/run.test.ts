import { expect } from "@playwright/test";

import { OWN_CODE, button, openTab, step, test, write } from "./page";

const PLUS_SEVEN = "program p {\ndeclare x;\ninput(x);\nprint(x + 7)\n}.";

for (const target of ["mips", "riscv"]) {
  test(`the stack has the course's frames and arrows, on ${target}`, async ({ page }) => {
    await page.setViewportSize({ width: 1366, height: 1100 });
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
    await expect(page.locator("#run-registers .changed")).toHaveText(/t12$/);
  });
}

test("Run, Step and Back share one timeline, with breakpoints and a slider", async ({ page }) => {
  const output = page.locator("#run-output");
  const summary = page.locator("#run-summary");
  await openTab(page, "Run");
  await page.locator("#editor .cm-gutterElement", { hasText: /^10$/ }).click();
  for (const depth of [3, 4, 5, 6]) {
    await button(page, "Run").click();
    await expect(page.locator(".frame")).toHaveCount(depth);
    await expect(summary).toContainText("line 10");
  }
  // The slot that changes is in the oldest frame of six.
  await page.keyboard.press("PageDown");
  await expect(page.locator(".slot.changed", { hasText: "calls" })).toBeInViewport({ ratio: 1 });
  await expect(page.locator(".frame.running")).toBeInViewport({ ratio: 1 });

  await button(page, "Run").click();
  await expect(summary).toHaveText("The program has ended.");
  await expect(page.locator(".frame")).toHaveCount(1);
  await page.keyboard.press("ArrowRight");
  await expect(output).toHaveText("6\n4\n");
  await page.keyboard.press("ArrowLeft");
  await expect(summary).toContainText("print(calls)");
  await expect(output).toHaveText("6\n");
  await page.getByLabel("Point of the run").fill("0");
  await expect(output).toHaveText("");
});

test("output appears during a run, and stays when it is stopped", async ({ page }) => {
  await write(page, "program p { declare i;\nprint(7);\nwhile (1 = 1) {\ni := i + 1\n} }.");
  await openTab(page, "Run");
  await button(page, "Run").click();
  await expect(page.locator("#run-output")).toHaveText("7\n");
  await expect.poll(async () => Number(await page.getByLabel("Point of the run").inputValue())).toBeGreaterThan(3e6);
  await button(page, "Stop").click();
  await expect(page.locator("#run-summary")).toContainText("Next, line");
  const counter = page.locator(".slot", { has: page.locator(".name", { hasText: /^i$/ }) }).locator(".value");
  const before = Number(await counter.textContent());
  await step(page, 4, "Step back");
  await expect(counter).not.toHaveText(String(before));
  await step(page, 4);
  await expect(counter).toHaveText(String(before));
  await expect(page.locator("#run-output")).toHaveText("7\n");
});

test("input waits and asks, and an error points at the source", async ({ page }) => {
  await write(page, "program p {\ndeclare x;\ninput(x);\nprint(70 / x)\n}.");
  await openTab(page, "Run");
  await page.locator("#input").fill("");
  await button(page, "Run").click();
  await expect(page.getByLabel("The number to read")).toBeFocused();
  await expect(page.locator("#editor .current")).toHaveText("input(x);");
  await page.keyboard.type("7\n");
  await expect(page.locator("#run-output")).toHaveText("10\n");

  for (const [input, line, message] of [["0", 4, "division by zero"], ["seven", 3, "`input` needs"]] as const) {
    await page.locator("#input").fill(input);
    await button(page, "To the start").click({ force: true });
    await button(page, "Run").click();
    await expect(page.locator("#run-messages")).toContainText(`error, line ${line}${message.replaceAll("`", "")}`);
  }
});

test("your own assembly has marked errors, a stepper, warnings and a comparison", async ({ page }) => {
  await write(page, PLUS_SEVEN);
  await openTab(page, "Your compiler");
  await write(page, "li a0, 1\nmove a1, a0\nli a7, 1\necall", OWN_CODE);
  await expect(page.locator("#own-messages")).toContainText("mv");
  await expect(page.locator("#own-code .cm-lintRange-error")).toHaveText("move");

  await write(page, "li a7, 5\necall\nadd a0, a0, t3\nli a7, 1\necall", OWN_CODE);
  await page.locator("#own-input").fill("5");
  await step(page, 2);
  await expect(page.locator("#own-code .current")).toHaveText("add a0, a0, t3");
  await expect(page.locator("#own-registers .changed")).toHaveText("a05");
  await button(page, "Run").click();
  await expect(page.locator("#own-messages .warning")).toContainText("t3");
  await button(page, "Compare with ours").click();
  await expect(page.locator("#own-difference")).toContainText("ours prints 12, but yours prints 5");
  await expect(page.locator("#own-difference")).toContainText("add a0, a0, t3");
});

test("your own quads step too", async ({ page }) => {
  await write(page, PLUS_SEVEN);
  await openTab(page, "Your compiler");
  await page.getByLabel("Kind of code").selectOption("quads");
  await page.locator("#own-input").fill("5");
  await write(page, "1: begin_block p _ _\n2: inp x _ _\n3: + x 7 T_1\n4: out T_1 _ _\n5: halt _ _ _\n6: end_block p _ _", OWN_CODE);
  await step(page, 3);
  await expect(page.locator("#own-registers .changed")).toHaveText("T_112");
  await button(page, "Run").click();
  await expect(page.locator("#own-output")).toHaveText("12\n");
  await button(page, "Compare with ours").click();
  await expect(page.locator("#own-difference")).toContainText("No difference");
});
