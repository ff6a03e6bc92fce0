// The Stages tab: columns, each of which shows one stage of the compiler's work.
import { byId, download, html, onClick, say } from "./dom";
import { GraphView } from "./graph";
import { ListingView } from "./listing";
import type { Listing, Problem, Settings, Stage } from "./protocol";

const STAGES: { stage: Stage; title: string; file: string }[] = [
  { stage: "tokens", title: "Tokens", file: "tokens.txt" },
  { stage: "tree", title: "Tree", file: "tree.txt" },
  { stage: "symbols", title: "Symbol table", file: "program.sym" },
  { stage: "quads", title: "Quads", file: "program.int" },
  { stage: "graph", title: "Flow graph", file: "program.svg" },
  { stage: "mips", title: "MIPS", file: "program.asm" },
  { stage: "riscv", title: "RISC-V", file: "program.asm" },
  { stage: "c", title: "C", file: "program.c" },
];

const MOST_COLUMNS = 4;

class Column {
  readonly choice = html("select", { "aria-label": "Stage" });
  readonly close = html("button", { "aria-label": "Close this column", title: "Close this column" }, "×");
  readonly element: HTMLElement;
  private readonly save = html("button", {}, "Download");
  private readonly problem = html("p", { class: "problem", hidden: "" });
  private readonly text = html("div", { class: "listing" });
  private readonly picture = html("div", { class: "graph", tabindex: 0, "aria-label": "Flow graph" });
  private readonly listingView = new ListingView(this.text, "The stage's output");
  private readonly graphView = new GraphView(this.picture);
  private shown = "";

  constructor(stage: Stage) {
    this.choice.append(...STAGES.map(({ stage, title }) => html("option", { value: stage }, title)));
    this.choice.value = stage;
    this.save.addEventListener("click", () => {
      download(STAGES[this.choice.selectedIndex]?.file ?? "output", this.shown);
    });
    const bar = html("div", { class: "bar" }, this.choice, html("span", { class: "spacer" }), this.save, this.close);
    this.element = html("div", { class: "column" }, bar, this.problem, this.text, this.picture);
  }

  get stage(): Stage {
    return this.choice.value as Stage;
  }

  /** With a problem, the last output stays, faded, so that typing does not make it flicker. */
  show(result: Listing | Problem): void {
    const hasProblem = "problem" in result;
    say(this.problem, hasProblem ? result.problem : "");
    this.save.disabled = hasProblem;
    this.element.classList.toggle("stale", hasProblem);
    if (hasProblem) {
      return;
    }
    this.shown = result.text;
    this.picture.hidden = this.stage !== "graph";
    this.text.hidden = this.stage === "graph";
    (this.stage === "graph" ? this.graphView : this.listingView).show(result);
  }

  clear(): void {
    this.text.hidden = true;
    this.picture.hidden = true;
  }
}

export class Stages {
  private readonly columns: Column[] = [];
  private readonly addButton = byId("add-column", HTMLButtonElement);

  constructor(
    target: Settings["target"],
    private readonly onChange: () => void,
  ) {
    this.add("quads");
    this.add(target);
    onClick("add-column", () => {
      this.add(STAGES.find(({ stage }) => !this.wanted.includes(stage))?.stage ?? "tokens");
      onChange();
    });
  }

  get wanted(): Stage[] {
    return this.columns.map((column) => column.stage);
  }

  show(results: (Listing | Problem)[]): void {
    for (const [index, result] of results.entries()) {
      this.columns[index]?.show(result);
    }
  }

  /** A column of assembly follows the target, unless another shows that target already. */
  followTarget(target: Settings["target"]): void {
    const column = this.columns.find(({ stage }) => stage === "mips" || stage === "riscv");
    if (column !== undefined && !this.wanted.includes(target)) {
      column.choice.value = target;
    }
  }

  private add(stage: Stage): void {
    const column = new Column(stage);
    column.choice.addEventListener("change", () => {
      column.clear();
      this.onChange();
    });
    column.close.addEventListener("click", () => {
      this.columns.splice(this.columns.indexOf(column), 1);
      column.element.remove();
      this.updateButtons();
      this.addButton.focus();
      this.onChange();
    });
    this.columns.push(column);
    byId("columns", HTMLDivElement).append(column.element);
    this.updateButtons();
  }

  private updateButtons(): void {
    this.addButton.disabled = this.columns.length === MOST_COLUMNS;
    for (const column of this.columns) {
      column.close.disabled = this.columns.length === 1;
    }
  }
}
