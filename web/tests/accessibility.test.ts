import { AxeBuilder } from "@axe-core/playwright";
import { expect } from "@playwright/test";

import { test } from "./page";
import { forEachView } from "./views";

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe-core finds nothing serious in the ${colorScheme} theme`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    const found: string[] = [];
    await forEachView(page, async (view) => {
      const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
      for (const { id, nodes } of violations.filter(({ impact }) => impact === "serious" || impact === "critical")) {
        found.push(`${view}, ${id}: ${nodes[0]?.target.join(" ") ?? ""} ${nodes[0]?.any[0]?.message ?? ""}`);
      }
    });
    expect(found).toEqual([]);
  });
}
