import { type Page, expect } from "@playwright/test";

import { ADDRESS, OWN_CODE, button, openTab, source, test, write } from "./page";

const MINE = "program mine { print(1) }.";
const LINK = `${ADDRESS}#v=1&dialect=2022&target=mips&O=0&bytes=14&text=cHJvZ3JhbSBwIHsgfS4`;

async function restore(page: Page, start: string): Promise<void> {
  const menu = page.getByLabel("Earlier texts");
  await menu.selectOption({ label: await menu.locator("option", { hasText: start }).innerText() });
}

test("another tab's options leave the text alone, and its edit keeps the text as an earlier one", async ({ page, context }) => {
  const other = await context.newPage();
  await other.goto(ADDRESS);
  await write(page, MINE);
  await other.getByLabel("Target").selectOption("riscv");
  await page.reload();
  await expect(source(page)).toHaveText(MINE);

  await source(other).pressSequentially("# more #");
  await expect(page.getByLabel("Earlier texts")).toBeVisible();
  await page.reload();
  await expect(source(page)).toContainText("# more #");
  await restore(page, "program mine");
  await expect(source(page)).toHaveText(MINE);
});

test("a link, an example and an opened file store nothing until they are edited", async ({ page }) => {
  await write(page, MINE);
  await page.goto(LINK);
  await expect(source(page)).toHaveText("program p { }.");
  await page.getByLabel("-O").check();
  await page.goto(ADDRESS);
  await expect(source(page)).toHaveText(MINE);
  await expect(page.getByLabel("-O")).not.toBeChecked();

  await page.getByLabel("Example").selectOption("modes.st");
  await page.reload();
  await expect(source(page)).toHaveText(MINE);

  await page.getByLabel("Example").selectOption("modes.st");
  await source(page).pressSequentially("  ");
  await page.reload();
  await expect(page.getByLabel("Language and edition")).toHaveValue("strange");
  await restore(page, "program mine");
  await expect(source(page)).toHaveText(MINE);
  await expect(page.getByLabel("Language and edition")).toHaveValue("cimple");
});

test("typing adds no earlier text, but pasting over a program does", async ({ page }) => {
  await write(page, MINE);
  await source(page).pressSequentially(" # a note #");
  await expect(page.getByLabel("Earlier texts")).toBeHidden();
  await write(page, "program other { }.");
  await restore(page, "program mine");
  await expect(source(page)).toHaveText(`${MINE} # a note #`);
});

test("assembly opens in its own tab, and is kept with the input", async ({ page }) => {
  await write(page, MINE);
  await openTab(page, "Run");
  await page.locator("#input").fill("4 5");
  await openTab(page, "Your compiler");
  await write(page, "li $a0, 1", OWN_CODE);
  await page.locator("#own-input").fill("7");
  await page.locator("#file").setInputFiles({ name: "p.asm", mimeType: "text/plain", buffer: Buffer.from("li $a0, 2\nli $v0, 1\nsyscall") });
  await expect(page.locator("#notice")).toContainText("p.asm");
  await button(page, "Run").click();
  await expect(page.locator("#own-output")).toHaveText("2");
  await expect(source(page)).toHaveText(MINE);
  await page.reload();
  await expect(source(page)).toHaveText(MINE);
  await expect(page.locator("#input")).toHaveValue("4 5");
  await expect(page.getByRole("textbox", { name: OWN_CODE })).toHaveText("li $a0, 1");
  await expect(page.locator("#own-input")).toHaveValue("7");
});
