// Takes a picture of every view, to look at: `npx playwright test --project screenshots`.
// They go to `test-results/`, and the one of the README to `docs/`.
import { button, openTab, source, step, test, write } from "./page";

test("every view", async ({ page }) => {
  const picture = async (name: string, folder = "test-results") => {
    await page.waitForTimeout(500);
    await page.screenshot({ path: `${folder}/${name}.png`, fullPage: true });
  };
  await source(page).getByText("rest :=").hover();
  await picture("stages");
  await page.getByLabel("Stage", { exact: true }).first().selectOption("tree");
  await page.getByLabel("Stage", { exact: true }).last().selectOption("graph");
  await picture("graph");

  await openTab(page, "Parser");
  await page.getByLabel("Moves made").fill("51");
  await picture("parser");

  await openTab(page, "Run");
  await step(page, 13);
  await picture("page", "../docs");
  await button(page, "Dark").click();
  await page.getByLabel("Step by").selectOption("instruction");
  await step(page, 4);
  await picture("instructions-dark");
  await button(page, "Dark").click();
  await page.getByLabel("Step by").selectOption("quad");
  await step(page, 9);
  await button(page, "Large").click();
  await page.setViewportSize({ width: 1600, height: 900 });
  await picture("projector");
  await button(page, "Large").click();
  await page.setViewportSize({ width: 390, height: 780 });
  await picture("phone");
  await page.setViewportSize({ width: 1366, height: 768 });

  await write(page, "program p {\n    declare a;\n    a = 1\n    while (a < b) { print(a) }\n}.\n");
  await openTab(page, "Your code");
  await page.getByLabel("Your assembly or quads").fill("li a0, 1\nmove a1, a0\nj done\n");
  await button(page, "Run yours").click();
  await picture("errors");
});
