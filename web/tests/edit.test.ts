import { readFile } from "node:fs/promises";

import { expect } from "@playwright/test";

import { ADDRESS, OWN_CODE, button, openTab, source, test, write } from "./page";

test("an error appears as you type, and its fix is a click away", async ({ page }) => {
  await write(page, "program p { # λ 😀 # declare x; x = 1; print(x) }.");
  await expect(page.locator("#messages")).toContainText("an assignment is written :=");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("=");
  await expect(page.locator("#editor .keyword")).toHaveText(["program", "declare", "print"]);
  await button(page, "Fix").click();
  await expect(source(page)).toContainText("x := 1;");
  await expect(page.locator("#messages")).toContainText("No errors");
});

test("the language, the edition, the target and -O take effect", async ({ page }) => {
  await write(page, "program p { print(2 * -3) }.");
  await expect(page.locator("#messages .warning")).toHaveCount(1);
  await page.getByLabel("Target").selectOption("riscv");
  await page.getByLabel("-O").check();
  await expect(page.locator(".column").first()).toContainText("out -6");
  await expect(page.locator(".column").last()).toContainText("ecall");
  await page.getByLabel("Language and edition").selectOption("2022");
  await expect(page.locator("#messages .error")).toHaveCount(1);
  await page.getByLabel("Example").selectOption("modes.st");
  await expect(page.getByLabel("Language and edition")).toHaveValue("strange");
  await expect(page.locator("#messages")).toContainText("No errors");
  await page.getByLabel("Example").selectOption("squares.gr");
  await expect(page.getByLabel("Language and edition")).toHaveValue("greek++");
  await expect(page.locator("#editor .keyword").first()).toHaveText("πρόγραμμα");
  await expect(page.locator("#messages")).toContainText("No errors");
});

test("a file opens in any encoding, and undo brings the old text back", async ({ page }) => {
  const open = (buffer: Buffer) => page.locator("#file").setInputFiles({ name: "p.ci", mimeType: "text/plain", buffer });
  await write(page, "program mine { }.");
  await open(Buffer.from("\uFEFF# Άλφα #\r\nprogram p { }.", "utf16le"));
  await expect(source(page)).toContainText("# Άλφα #");
  await source(page).press("Control+z");
  await expect(source(page)).toHaveText("program mine { }.");
  await open(Buffer.from([...Buffer.from("# "), 0xe2, 0xde, 0xf4, 0xe1, ...Buffer.from(" # program p { }.")]));
  await expect(source(page)).toContainText("# βήτα #");
  await open(Buffer.from([0, 0, 1, 2]));
  await expect(page.locator("#notice")).toContainText("binary file");
  await expect(source(page)).toContainText("# βήτα #");
});

test("an output downloads, and the program is saved under its name", async ({ page }) => {
  await write(page, "program p { print(1) }.");
  await expect(page.locator(".column").first()).toContainText("out 1");
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download").first().click()]);
  expect(download.suggestedFilename()).toBe("p.int");
  const [saved] = await Promise.all([page.waitForEvent("download"), button(page, "Save").click()]);
  expect(saved.suggestedFilename()).toBe("p.ci");
  expect(await readFile(await download.path(), "utf8")).toBe("1: begin_block p _ _\n2: out 1 _ _\n3: halt _ _ _\n4: end_block p _ _\n");
});

test("the text survives a reload, and a link does not replace it", async ({ page }) => {
  await write(page, "program shared { } # ω #");
  await page.getByLabel("Language and edition").selectOption("2021");
  await button(page, "Share").click();
  await expect(page).toHaveURL(/#v=1&/);
  const link = page.url();
  await write(page, "program mine { }.");
  await expect(page).toHaveURL(ADDRESS);
  await page.reload();
  await expect(source(page)).toHaveText("program mine { }.");
  await page.goto(link);
  await expect(source(page)).toHaveText("program shared { } # ω #");
  await expect(page.getByLabel("Language and edition")).toHaveValue("2021");
  await page.goto(ADDRESS);
  await expect(source(page)).toHaveText("program mine { }.");
});

test("what version 1 has stored still opens", async ({ page }) => {
  await page.evaluate(() => {
    localStorage.setItem("cimple.v1", '{"version":1,"text":"program old { }","dialect":"strange","target":"riscv","optimize":true}');
  });
  await page.reload();
  await expect(source(page)).toHaveText("program old { }");
  await expect(page.getByLabel("Target")).toHaveValue("riscv");
  await page.goto(`${ADDRESS}#v=1&dialect=2022&target=mips&O=0&bytes=14&text=cHJvZ3JhbSBwIHsgfS4`);
  await expect(source(page)).toHaveText("program p { }.");
});

test("a link that is cut short or too new gets a message", async ({ page }) => {
  await page.goto(`${ADDRESS}#v=1&bytes=14&text=cHJvZ3JhbSBw`);
  await expect(page.locator("#notice")).toContainText("cut short");
  await page.goto(`${ADDRESS}#v=3&text=x`);
  await expect(page.locator("#notice")).toContainText("newer version");
  await expect(source(page)).toContainText("program frames");
});

test("a user's text stays text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)></script>";
  await write(page, `program p { print(1) # ${markup} # }.`);
  await expect(page.locator(".column").last()).toContainText(markup);
  await write(page, `program p { print("${markup}") }.`);
  await expect(page.locator("#messages")).toContainText("no strings");
  await openTab(page, "Your compiler");
  await write(page, `.data\ns: .asciiz "${markup}"\n.text\nla $a0, s\nli $v0, 4\nsyscall`, OWN_CODE);
  await button(page, "Run").click();
  await expect(page.locator("#own-output")).toHaveText(markup);
  await expect(page.locator("main img[src]")).toHaveCount(0);
});

test("a message is explained and announced, and its help names no flag", async ({ page }) => {
  await page.getByLabel("Language and edition").selectOption("2022");
  await write(page, "program p { print(2 * -3) }.");
  await expect(page.locator("#messages")).toContainText("the strict edition of 2022 makes this an error");
  await expect(page.locator("#announcer")).toContainText("error, line 1");
  await page.getByText("Explain signed-constant").click();
  await expect(page.locator("#messages details")).toContainText("An example of the mistake");
  await button(page, "Help").click();
  await expect(page.locator("#summary")).toContainText("while (condition) { statements }");
});

test("the editor indents, searches and matches brackets", async ({ page }) => {
  await write(page, "program p { print(1) }");
  await expect(page.locator("#editor .cm-matchingBracket")).toHaveText(["{", "}"]);
  await page.keyboard.press("Tab");
  expect(await source(page).textContent()).toBe("    program p { print(1) }");
  await page.keyboard.press("Control+f");
  await page.keyboard.type("print");
  await expect(page.locator("#editor .cm-searchMatch")).toHaveText("print");
});
