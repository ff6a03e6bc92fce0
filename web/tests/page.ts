// What the tests share. Every test also checks that the page makes no request and throws no error.
import { type Page, test as base, expect } from "@playwright/test";

export const ADDRESS = new URL("../dist/index.html", import.meta.url).href;

export const test = base.extend({
  page: async ({ page }, use) => {
    const troubles: string[] = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (message) => {
      if (message.type() === "error") {
        troubles.push(message.text());
      }
    });
    page.on("request", (request) => {
      if (!request.url().startsWith(ADDRESS) && !/^(blob|data):/.test(request.url())) {
        troubles.push(request.url());
      }
    });
    await page.goto(ADDRESS);
    await expect(page.locator("#messages")).toContainText("No errors");
    await use(page);
    expect(troubles).toEqual([]);
  },
});

export function source(page: Page) {
  return page.getByRole("textbox", { name: "The program", exact: true });
}

export const OWN_CODE = "Your assembly or quads";

/** Pastes a text over that of an editor. */
export async function write(page: Page, text: string, name = "The program"): Promise<void> {
  const box = page.getByRole("textbox", { name, exact: true });
  await box.focus();
  await page.keyboard.press("Control+a");
  await box.evaluate((editor, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

export function button(page: Page, name: string) {
  return page.getByRole("button", { name, exact: true });
}

export async function openTab(page: Page, name: string): Promise<void> {
  await page.getByRole("tab", { name }).click();
  if (name === "Grammar") {
    // Its text comes from the worker, a moment later.
    await expect(page.getByRole("textbox", { name: "The grammar" })).toHaveText(/\w/);
  }
}

export async function step(page: Page, count: number, name = "Step forward"): Promise<void> {
  for (let done = 0; done < count; done++) {
    await button(page, name).click({ force: true });
  }
}

export async function tryExperiment(page: Page, title: string): Promise<void> {
  await openTab(page, "Grammar");
  await page.getByLabel("Experiment").selectOption(title);
}
