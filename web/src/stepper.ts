// The Run tab: the program, from start to end or one step at a time.
import { Compiler, oneAtATime } from "./compiler";
import { Controls, type Move } from "./controls";
import { byId, html, onClick, say } from "./dom";
import type { Editor } from "./editor";
import { ListingView } from "./listing";
import { ResultView } from "./result";
import type { Direction, RunState, Settings, Unit } from "./protocol";
import { drawStack } from "./stack";

export class RunTab {
  private readonly compiler = new Compiler();
  private readonly panel = byId("run", HTMLElement);
  private readonly unit = byId("unit", HTMLSelectElement);
  private readonly input = byId("input", HTMLTextAreaElement);
  private readonly result = new ResultView("run");
  private readonly code = new ListingView(byId("run-code", HTMLElement), "The code that runs");
  private readonly controls: Controls;
  private position = 0;
  /** What the user has asked for since the latest answer. */
  private moves: (Move | "stay")[] = [];

  private readonly makeMoves = oneAtATime(async () => {
    for (let move = this.moves.shift(); move !== undefined; move = this.moves.shift()) {
      await this.makeMove(move);
    }
  });

  constructor(
    private readonly editor: Editor,
    private readonly settings: () => Settings,
  ) {
    this.controls = new Controls(byId("run-controls", HTMLElement), this.panel, (move) => {
      this.ask(move);
    });
    for (const control of [this.unit, this.input]) {
      control.addEventListener("input", () => {
        this.ask("stay");
      });
    }
    onClick("run-all", () => void this.runAll());
  }

  /** The program or its options have changed, so it starts again. */
  refresh(): void {
    this.controls.pause();
    this.moves = [];
    this.ask("start");
  }

  enter(): void {
    this.ask("stay");
  }

  forget(): void {
    this.position = 0;
  }

  leave(): void {
    this.controls.pause();
    this.editor.markLine(0);
  }

  /** A key that is held down must not pile up steps faster than they are made. */
  private ask(move: Move | "stay"): void {
    const MOST_WAITING = 20;
    this.compiler.stopIfSlow();
    if (this.moves.length < MOST_WAITING) {
      this.moves.push(move);
    }
    this.makeMoves();
  }

  private async makeMove(move: Move | "stay"): Promise<void> {
    const direction: Direction = move === "back" || move === "forward" ? move : "stay";
    const position = move === "start" ? 0 : move === "end" ? Number.MAX_SAFE_INTEGER : this.position;
    const unit = this.unit.value as Unit;
    const settings = this.settings();
    const state = await this.compiler.ask({ kind: "step", settings, position, direction, unit, input: this.input.value });
    if (this.panel.hidden) {
      return;
    }
    this.panel.classList.toggle("stale", "problem" in state);
    if ("problem" in state) {
      this.result.show(state);
      this.leave();
    } else {
      this.position = state.position;
      this.show(state, unit, settings.optimize);
    }
  }

  private async runAll(): Promise<void> {
    this.controls.pause();
    this.compiler.stopIfSlow();
    this.result.show({ output: "", messages: "", summary: "Running…" });
    const request = { kind: "run", settings: this.settings(), what: "program", code: "", input: this.input.value } as const;
    this.result.show(await this.compiler.ask(request));
  }

  private show(state: RunState, unit: Unit, isOptimized: boolean): void {
    this.controls.update(state.isAtStart, state.hasEnded);
    this.editor.markLine(state.line);
    this.result.show(state);
    const note = "With -O, values live in registers and frames have no fixed layout. Turn it off to see the course's frames.";
    say(byId("run-note", HTMLElement), isOptimized ? note : "");

    const showsAssembly = unit === "instruction" || isOptimized;
    byId("run-code-title", HTMLElement).textContent = showsAssembly ? "Instructions" : "Quads";
    byId("registers-box", HTMLElement).hidden = !showsAssembly;
    const registers = state.registers.map(({ name, value, hasChanged }) => {
      const kind = hasChanged ? "changed" : value === "0" ? "idle" : "";
      return html("li", { class: kind }, html("span", {}, name), html("b", {}, value));
    });
    byId("registers", HTMLElement).replaceChildren(...registers);
    this.code.show(showsAssembly ? state.assembly : state.quads, showsAssembly ? state.row : state.quad);

    const stack = byId("stack", HTMLElement);
    stack.replaceChildren(drawStack(state.stack));
    stack.scrollTop = stack.scrollHeight;
  }
}
