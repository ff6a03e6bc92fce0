// The Stages tab: columns, each of which shows one stage of the compiler's work.
import { byId, download, html, onClick, say } from "./dom";
import { GraphView } from "./graph";
import { divide, maximiseButton } from "./layout";
import { ListingView } from "./listing";
import type { Isa, ShownStage, Stage } from "./protocol";
import { preference, setPreference } from "./storage";

const STAGES: { stage: Stage; title: string; ending: string }[] = [
  { stage: "tokens", title: "Tokens", ending: "-tokens.txt" },
  { stage: "tree", title: "Tree", ending: "-tree.txt" },
  { stage: "symbols", title: "Symbols", ending: ".sym" },
  { stage: "quads", title: "Quads", ending: ".int" },
  { stage: "graph", title: "Graph", ending: ".svg" },
  { stage: "mips", title: "MIPS", ending: ".asm" },
  { stage: "riscv", title: "RISC-V", ending: ".asm" },
  { stage: "c", title: "C", ending: ".c" },
];

const MOST_COLUMNS = 4;

class Column {
  readonly choice = html("select", { "aria-label": "Stage" });
  readonly close = html("button", { class: "icon", "aria-label": "Close this column", title: "Close this column" }, "×");
  readonly element: HTMLElement;
  private readonly save = html("button", { class: "icon", "aria-label": "Download", title: "Download" }, "↓");
  private readonly problem = html("p", { class: "problem", hidden: "" });
  private readonly text = html("div", { class: "listing" });
  private readonly picture = html("div", { class: "graph", hidden: "" });
  private readonly listingView = new ListingView(this.text, "The stage's output");
  private readonly graphView = new GraphView(this.picture);
  private shown = "";

  constructor(stage: Stage, programName: () => string) {
    this.choice.append(...STAGES.map(({ stage, title }) => html("option", { value: stage }, title)));
    this.choice.value = stage;
    this.save.addEventListener("click", () => {
      download(programName() + (STAGES[this.choice.selectedIndex]?.ending ?? ""), this.shown);
    });
    const bar = html("div", { class: "bar" }, this.choice, this.save, maximiseButton("this column"), this.close);
    this.element = html("div", { class: "column pane" }, bar, this.problem, this.text, this.picture);
  }

  get stage(): Stage {
    return STAGES[this.choice.selectedIndex]?.stage ?? "tokens";
  }

  /** With a problem, the last output stays, in grey, so that typing does not make it flicker. */
  show(result: ShownStage): void {
    say(this.problem, result.kind === "problem" ? result.value : "");
    this.save.disabled = result.kind === "problem";
    this.element.classList.toggle("stale", result.kind === "problem");
    if (result.kind === "problem") {
      return;
    }
    this.picture.hidden = result.kind !== "graph";
    this.text.hidden = result.kind === "graph";
    if (result.kind === "graph") {
      this.shown = result.value.file;
      this.graphView.show(result.value);
    } else {
      this.shown = result.value.text;
      this.listingView.show(result.value);
    }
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
    target: Isa,
    private readonly programName: () => string,
    private readonly onChange: () => void,
  ) {
    const kept = preference("stages");
    const names: unknown[] = Array.isArray(kept) ? kept.slice(0, MOST_COLUMNS) : [];
    const stages = names.flatMap((name) => STAGES.find(({ stage }) => stage === name)?.stage ?? []);
    for (const stage of stages.length > 0 ? stages : (["quads", target] as const)) {
      this.add(stage);
    }
    this.arrange();
    onClick("add-column", () => {
      this.add(STAGES.find(({ stage }) => !this.wanted.includes(stage))?.stage ?? "tokens");
      this.afterChoice();
    });
  }

  get wanted(): Stage[] {
    return this.columns.map((column) => column.stage);
  }

  show(results: ShownStage[]): void {
    for (const [index, result] of results.entries()) {
      this.columns[index]?.show(result);
    }
  }

  /** A column of assembly follows the target, unless another shows that target already. */
  followTarget(target: Isa): void {
    const column = this.columns.find(({ stage }) => stage === "mips" || stage === "riscv");
    if (column !== undefined && !this.wanted.includes(target)) {
      column.choice.value = target;
      setPreference("stages", this.wanted);
    }
  }

  private add(stage: Stage): void {
    const column = new Column(stage, this.programName);
    column.choice.addEventListener("change", () => {
      column.clear();
      this.afterChoice();
    });
    column.close.addEventListener("click", () => {
      this.columns.splice(this.columns.indexOf(column), 1);
      column.element.remove();
      this.afterChoice();
      this.addButton.focus();
    });
    this.columns.push(column);
    byId("columns", HTMLDivElement).append(column.element);
  }

  private afterChoice(): void {
    setPreference("stages", this.wanted);
    this.arrange();
    this.onChange();
  }

  private arrange(): void {
    divide(byId("columns", HTMLDivElement));
    this.addButton.disabled = this.columns.length === MOST_COLUMNS;
    for (const [index, column] of this.columns.entries()) {
      column.element.id = `column-${index}`;
      column.close.disabled = this.columns.length === 1;
    }
  }
}
