import { expect } from "@playwright/test";

import { ADDRESS, button, openTab, source, test, tryExperiment, write } from "./page";

const GRAMMAR = "The grammar";

test("each experiment of the guide does what the guide says, and one button goes back", async ({ page }) => {
  for (const [title, output] of [
    ["A second spelling for a keyword", "1\n2\n"],
    ["A statement made of others", "1\n4\n9\n"],
    ["A new statement", "3\n2\n1\n"],
  ] as const) {
    await tryExperiment(page, title);
    await expect(source(page)).toContainText(`Output: ${output.trim().replaceAll("\n", " ")}`);
    await openTab(page, "Run");
    await button(page, "Run").click();
    await expect(page.locator("#run-output")).toHaveText(output);
  }
  await expect(page.locator("#editor .keyword", { hasText: "repeat" })).toHaveCount(1);
  await openTab(page, "Grammar");
  await button(page, "Back to the original").click();
  await expect(page.locator("#messages .error").first()).toContainText("repeat");

  await tryExperiment(page, "An error in an action");
  await expect(page.locator("#grammar-editor .cm-lintRange-error")).toHaveText("x");
  await expect(page.locator("#messages")).toContainText("The grammar has errors");

  await tryExperiment(page, "A conflict");
  for (const reading of ["#reading-1", "#reading-2"]) {
    await expect(page.locator(`${reading} .nonterminal`)).toHaveText(["Condition", "Condition"]);
    await expect(page.locator(`${reading} .token`)).toHaveCount(5);
  }
  await tryExperiment(page, "The dangling else");
  await expect(page.locator("#grammar-messages")).toContainText('or shift "else"?');
});

test("the textbook's grammar is stepped, and has its table and its sets", async ({ page }) => {
  await tryExperiment(page, "The textbook's grammar");
  await page.getByLabel("What to show").selectOption("ACTION and GOTO");
  await expect(page.locator("#grammar-table tbody tr")).toHaveCount(12);
  await page.getByLabel("What to show").selectOption("FIRST and FOLLOW");
  await expect(page.locator("#grammar-text")).toContainText('FIRST(E) = { "(", "id" }');
  await openTab(page, "Parser");
  await page.keyboard.press("End");
  await expect(page.locator("#parser-move")).toHaveText("accept");
  await openTab(page, "Stages");
  await expect(page.locator(".column").first()).toContainText("builds no tree");
});

test("an edited grammar survives a reload and travels in a link, which replaces nothing", async ({ page }) => {
  await write(page, "α β");
  await openTab(page, "Grammar");
  await write(page, 'grammar; pub S: () = "α" "β";', GRAMMAR);
  await expect(page.locator("#messages")).toContainText("No errors");
  await button(page, "Share").click();
  await expect(page).toHaveURL(/#v=2&/);
  const link = page.url();

  await write(page, 'grammar; pub S: () = "α" "γ";', GRAMMAR);
  await page.reload();
  await expect(page.locator("#messages")).toContainText("expected γ");
  await page.goto(link);
  await expect(page.locator("#messages")).toContainText("No errors");
  await page.goto(ADDRESS);
  await expect(page.getByRole("textbox", { name: GRAMMAR })).toContainText('"γ"');
});

test("what version 2 has stored still opens", async ({ page }) => {
  await page.evaluate(() => {
    localStorage.setItem("cimple.v2.grammar", '{"version":2,"dialect":"edited","text":"grammar; pub S: () = \\"old\\";"}');
  });
  await page.reload();
  await expect(page.locator("#messages")).toContainText("expected old");
  await page.goto(`${ADDRESS}#v=2&dialect=edited&target=mips&O=0&grammar=H4sIAAAAAAACA0svSszNTSyyVigoTVIItlLQ0FSwVVDKyczLTk1RsgYAu6NCAx4AAAA&bytes=1&text=eA`);
  await expect(page.locator("#messages")).toContainText("expected linked");
});

test("an explosive grammar is refused, and the page goes on", async ({ page }) => {
  await openTab(page, "Grammar");
  const options = Array.from({ length: 40 }, (_, number) => `"t${number}"?`).join(" ");
  await write(page, `grammar; pub S: () = ${options};`, GRAMMAR);
  await expect(page.locator("#grammar-messages")).toContainText("too large");
  await button(page, "Back to the original").click();
  await expect(page.locator("#messages")).toContainText("No errors");
});
