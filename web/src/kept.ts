// Keeps what is typed in the page's plain text boxes, and offers the earlier texts of all of them.
import { byId, html, say, shortened } from "./dom";
import { type Earlier, type Field, earlierTexts, storeEdit, stored } from "./storage";

const NAMES: Record<Field, string> = {
  program: "Program",
  input: "Input",
  "own-code": "Your compiler's code",
  "own-input": "Input for your code",
  grammar: "Grammar",
};

const menu = byId("earlier", HTMLSelectElement);
let offered: Earlier[] = [];

/** Call it with what `storeEdit` has returned. */
export function afterStoring(isKept: boolean): void {
  say(byId("notice", HTMLElement), isKept ? "" : "This browser does not let the page keep your text. Use Save.");
  listEarlierTexts();
}

/** The box has the field's name as its id. It starts with the stored text, if there is one. */
export function keepTextBox(field: Field): void {
  const box = byId(field, HTMLTextAreaElement);
  box.value = stored(field)?.text ?? box.value;
  let before = box.value;
  box.addEventListener("beforeinput", () => (before = box.value));
  box.addEventListener("input", () => {
    afterStoring(storeEdit(field, before, box.value));
    before = box.value;
  });
}

/** Adds a line, as if it had been typed there. */
export function appendToTextBox(field: Field, line: string): void {
  const box = byId(field, HTMLTextAreaElement);
  const before = box.value;
  box.value = before.trim() === "" ? line : `${before.trimEnd()}\n${line}`;
  afterStoring(storeEdit(field, before, box.value));
}

function listEarlierTexts(): void {
  offered = earlierTexts();
  const choices = [];
  for (const { field, text, time } of offered) {
    const when = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
    choices.push(html("option", {}, `${NAMES[field]}, ${when}: ${shortened(text.trim().replace(/\s+/g, " "), 60)}`));
  }
  menu.replaceChildren(html("option", { selected: "", disabled: "" }, "Earlier"), ...choices);
  menu.hidden = offered.length === 0;
}

export function setUpEarlierTexts(restore: (earlier: Earlier) => void): void {
  listEarlierTexts();
  // Another tab has stored something.
  addEventListener("storage", listEarlierTexts);
  menu.addEventListener("change", () => {
    const chosen = offered[menu.selectedIndex - 1];
    menu.selectedIndex = 0;
    if (chosen !== undefined) {
      restore(chosen);
    }
  });
}
