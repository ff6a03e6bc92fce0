// The list of errors and warnings under the editor.
import { byId, html } from "./dom";
import { fixLabel } from "./editor";
import type { Fix, Message } from "./protocol";

const list = byId("messages", HTMLUListElement);

/** A message has its code between backticks. */
function withCode(text: string): (string | HTMLElement)[] {
  return text.split("`").map((part, index) => (index % 2 === 0 ? part : html("code", {}, part)));
}

export function showMessages(messages: Message[], go: (message: Message) => void, apply: (fix: Fix) => void): void {
  const items = [];
  for (const message of messages) {
    const place = html("button", { class: "place" }, `${message.severity}, line ${message.line}`);
    place.addEventListener("click", () => {
      go(message);
    });
    const words = html("div", { class: "words", title: message.code }, html("p", {}, ...withCode(message.message)));
    if (message.help !== null) {
      words.append(html("p", { class: "help" }, ...withCode(message.help)));
    }
    const item = html("li", { class: message.severity }, place, words);
    for (const fix of message.fixes) {
      const button = html("button", { class: fix.certainty === "certain" ? "primary" : "" }, fixLabel(fix));
      button.addEventListener("click", () => {
        apply(fix);
      });
      item.append(button);
    }
    items.push(item);
  }
  list.replaceChildren(...(items.length > 0 ? items : [html("li", { class: "none" }, "No errors, and no warnings.")]));
}

export function showProblem(problem: string): void {
  list.replaceChildren(html("li", { class: "error" }, problem));
}
