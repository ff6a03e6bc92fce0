// The Your compiler tab: runs assembly or quads that another compiler has written.
import { placeholder } from "@codemirror/view";

import { Compiler } from "./compiler";
import { byId, html, onClick } from "./dom";
import { Editor, coloursBy } from "./editor";
import { afterStoring, keepTextBox } from "./kept";
import { MessageList } from "./messages";
import type { Difference, Message, OwnCode, Settings } from "./protocol";
import { storeEdit, storeOptions, stored } from "./storage";
import type { Tab } from "./tabs";
import { Timeline } from "./timeline";

const HINT = "Paste the MIPS, the RISC-V or the quads\nthat your compiler writes for the program.";

export class OwnTab implements Tab {
  private readonly kind = byId("own-kind", HTMLSelectElement);
  private readonly difference = byId("own-difference", HTMLElement);
  private readonly comparer = new Compiler();
  private readonly editor: Editor;
  private readonly timeline: Timeline;

  constructor(private readonly settings: () => Settings) {
    this.kind.value = stored("own-code")?.kind === "quads" ? "quads" : "assembly";
    keepTextBox("own-input");
    this.editor = new Editor(byId("own-code", HTMLElement), {
      label: "Your assembly or quads",
      text: stored("own-code")?.text ?? "",
      hasBreakpoints: true,
      extensions: [placeholder(HINT), coloursBy(/(?<comment>#.*)|(?<keyword>^\s*[\w.]+:)/g)],
      onEdit: (before) => {
        afterStoring(storeEdit("own-code", before, this.editor.text, { kind: this.own().kind }));
        this.onChange();
      },
    });
    this.timeline = this.makeTimeline();
    this.kind.addEventListener("change", () => {
      storeOptions("own-code", this.editor.text, { kind: this.own().kind });
      this.onChange();
    });
    onClick("own-compare", () => void this.compare());
  }

  /** `name` tells which kind of code it is, if it is that of a file. */
  open(text: string, name = ""): void {
    if (name !== "") {
      this.kind.value = name.toLowerCase().endsWith(".int") ? "quads" : "assembly";
    }
    this.editor.replaceText(text);
    this.onChange();
  }

  enter(): void {
    this.timeline.refresh();
  }

  leave(): void {
    this.timeline.leave();
  }

  onChange(): void {
    this.difference.hidden = true;
    this.timeline.restart();
  }

  private own(): OwnCode {
    return { kind: this.kind.value === "quads" ? "quads" : "assembly", text: this.editor.text };
  }

  private makeTimeline(): Timeline {
    const list = new MessageList(byId("own-messages", HTMLElement), this.editor);
    let beforeTheRun: Message[] = [];
    return new Timeline({
      id: "own",
      input: "own-input",
      editor: this.editor,
      settings: this.settings,
      own: () => this.own(),
      unit: () => "line",
      onStart: (started) => {
        beforeTheRun = started?.messages ?? [];
        list.showAndUnderline(beforeTheRun);
        const isAssembly = this.own().kind === "assembly";
        byId("own-registers-title", HTMLElement).textContent = isAssembly ? "Registers" : "Variables";
        byId("own-stack-pane", HTMLElement).hidden = !isAssembly;
      },
      onMoment(moment) {
        list.showAndUnderline([...moment.messages, ...beforeTheRun]);
      },
    });
  }

  private async compare(): Promise<void> {
    const input = byId("own-input", HTMLTextAreaElement).value;
    const answer = await this.comparer.ask({ kind: "compare", settings: this.settings(), own: this.own(), input });
    this.difference.hidden = false;
    if ("problem" in answer) {
      this.difference.replaceChildren(html("p", {}, answer.problem));
      return;
    }
    this.difference.replaceChildren(html("p", {}, answer.summary), ...sideBySide(answer));
    this.difference.scrollIntoView({ block: "nearest" });
    this.editor.markLine(answer.yours[0]?.[0] ?? 0);
  }
}

function sideBySide({ yours, ours, line }: Difference): HTMLElement[] {
  if (yours.length === 0) {
    return [];
  }
  const column = (title: string, rows: string[]) => html("div", {}, html("h3", {}, title), html("pre", {}, rows.join("\n")));
  const numbered = yours.map(([number, text]) => `${String(number).padStart(4)}  ${text}`);
  const title = line === null ? "Ours" : `Ours, for line ${line} of the program`;
  return [html("div", { class: "side-by-side" }, column("Yours, from where the runs part", numbered), column(title, ours))];
}
