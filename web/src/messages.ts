// A list of errors and warnings, each with its fix and its explanation.
import { Compiler } from "./compiler";
import { byId, html, withCode } from "./dom";
import { type Editor, fixLabel } from "./editor";
import type { Fix, Message } from "./protocol";

const compiler = new Compiler();

/** A screen reader is told of a message once the typing has paused for this many milliseconds. */
const PAUSE = 800;
let announcement = 0;

function announce(text: string): void {
  clearTimeout(announcement);
  announcement = window.setTimeout(() => {
    const announcer = byId("announcer", HTMLElement);
    if (announcer.textContent !== text) {
      announcer.textContent = text;
    }
  }, PAUSE);
}

function placeOf(message: Message): string {
  return `${message.isError ? "error" : "warning"}, line ${message.line}`;
}

function explanation(code: string): HTMLElement {
  const details = html("details", {}, html("summary", {}, `Explain ${code}`));
  async function fill(): Promise<void> {
    const answer = await compiler.ask({ kind: "explain", code });
    if ("problem" in answer) {
      details.append(html("p", {}, answer.problem));
      return;
    }
    details.append(html("p", {}, ...withCode(answer.text)));
    if (answer.example !== null) {
      details.append(html("p", { class: "help" }, "An example of the mistake:"), html("pre", {}, answer.example));
    }
  }
  details.addEventListener("toggle", () => void fill(), { once: true });
  return details;
}

export class MessageList {
  /** What the list shows now, so that an open explanation stays open while that is the same. */
  private shown = "";
  private textOfMessages = "";

  /** With no `allClear`, the list is hidden while it is empty. */
  constructor(
    private readonly list: HTMLElement,
    private readonly editor: Editor,
    private readonly allClear = "",
  ) {}

  /** A fix is for the text that its message was about. */
  readonly apply = (fix: Fix): void => {
    if (this.editor.text === this.textOfMessages) {
      this.editor.applyFix(fix);
    }
  };

  show(messages: Message[]): void {
    this.textOfMessages = this.editor.text;
    if (!this.isNew(messages)) {
      return;
    }
    this.list.hidden = messages.length === 0 && this.allClear === "";
    const [first] = messages;
    if (first === undefined) {
      this.list.replaceChildren(html("li", { class: "none" }, this.allClear));
    } else {
      this.list.replaceChildren(...messages.map((message) => this.item(message)));
    }
    const more = messages.length > 1 ? `, and ${messages.length - 1} more` : "";
    if (!this.list.hidden) {
      announce(first === undefined ? this.allClear : `${placeOf(first)}: ${first.text}${more}`);
    }
  }

  /** Also underlines them in the editor. */
  showAndUnderline(messages: Message[]): void {
    this.show(messages);
    this.editor.underline(messages, this.apply);
  }

  showProblem(problem: string): void {
    if (this.isNew(problem)) {
      this.list.hidden = false;
      this.list.replaceChildren(html("li", { class: "error" }, problem));
      announce(problem);
    }
  }

  private isNew(contents: Message[] | string): boolean {
    const before = this.shown;
    this.shown = JSON.stringify(contents);
    return this.shown !== before;
  }

  private item(message: Message): HTMLElement {
    const place = html("button", { class: "place" }, placeOf(message));
    place.addEventListener("click", () => {
      this.editor.select(message.range.from);
    });
    const notes = message.notes.map((note) => html("p", { class: "help" }, ...withCode(note)));
    const words = html("div", { class: "words" }, html("p", {}, ...withCode(message.text)), ...notes, explanation(message.code));
    const item = html("li", { class: message.isError ? "error" : "warning" }, place, words);
    const fix = message.fix;
    if (fix !== null) {
      const button = html("button", { class: fix.isCertain ? "primary" : "" }, fixLabel(fix));
      button.addEventListener("click", () => {
        this.apply(fix);
      });
      item.append(button);
    }
    return item;
  }
}
