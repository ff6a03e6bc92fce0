// Takes a picture of every view, to look at: `npx playwright test --project screenshots`.
// They go to `test-results/`, and the one of the README to `docs/`.
import { button, test } from "./page";
import { forEachView } from "./views";

for (const [size, width, height] of [["laptop", 1366, 768], ["phone", 390, 780]] as const) {
  test(`every view on a ${size}`, async ({ page }) => {
    await page.setViewportSize({ width, height });
    if (size === "phone") {
      await button(page, "Dark").click();
    }
    await forEachView(page, async (name) => {
      await page.waitForTimeout(500);
      await page.screenshot({ path: `test-results/${size}-${name}.png` });
      if (size === "laptop" && name === "run") {
        await page.screenshot({ path: "../docs/page.png" });
      }
    });
  });
}
