// What a newcomer is told: a few lines at the top, and a dialog with a summary of the language.
import { Compiler } from "./compiler";
import { byId, html, onClick } from "./dom";
import { options } from "./options";
import { preference, setPreference } from "./storage";

const compiler = new Compiler();

/** A word after `$` stands for a part of the construct. */
function withHoles(form: string): (string | HTMLElement)[] {
  return form.split(/\$([a-z]+)/).map((part, index) => (index % 2 === 0 ? part : html("i", {}, part)));
}

async function showHelp(): Promise<void> {
  byId("help", HTMLDialogElement).showModal();
  const summary = await compiler.ask({ kind: "summarize", dialect: options().dialect });
  const place = byId("summary", HTMLElement);
  if ("problem" in summary) {
    place.replaceChildren(html("p", {}, summary.problem));
    return;
  }
  const rows = summary.constructs.map(([name, form]) => {
    return html("tr", {}, html("th", { scope: "row" }, name), html("td", {}, html("code", {}, ...withHoles(form))));
  });
  place.replaceChildren(
    html("h2", {}, `A summary of ${summary.language}`),
    html("table", {}, ...rows),
    html("p", {}, "Its keywords: ", html("code", {}, summary.keywords.join(" "))),
  );
}

export function setUpHelp(): void {
  const welcome = byId("welcome", HTMLElement);
  welcome.hidden = preference("welcomed") === true;
  onClick("welcome-close", () => {
    welcome.hidden = true;
    setPreference("welcomed", true);
  });
  for (const id of ["help-open", "welcome-help"]) {
    onClick(id, () => void showHelp());
  }
}
