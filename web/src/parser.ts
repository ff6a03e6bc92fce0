// The Parser tab: the LR parse, one move at a time.
import { Compiler, oneAtATime } from "./compiler";
import { Controls, type Move } from "./controls";
import { byId, html, say } from "./dom";
import type { Editor } from "./editor";
import { drawForest } from "./forest";
import type { ParserState, Settings } from "./protocol";

export class ParserTab {
  private readonly compiler = new Compiler();
  private readonly panel = byId("parser", HTMLElement);
  private readonly slider = byId("parser-position", HTMLInputElement);
  private readonly controls: Controls;
  private moves = 0;
  private totalMoves = Number.MAX_SAFE_INTEGER;

  readonly refresh = oneAtATime(async () => {
    const moves = this.moves;
    const state = await this.compiler.ask({ kind: "parse", settings: this.settings(), moves });
    say(byId("parser-problem", HTMLElement), "problem" in state ? state.problem : "");
    if (!("problem" in state) && !this.panel.hidden) {
      this.totalMoves = state.totalMoves;
      this.moves = Math.min(this.moves, state.totalMoves);
      this.show(state);
    }
  });

  constructor(
    private readonly editor: Editor,
    private readonly settings: () => Settings,
  ) {
    this.controls = new Controls(byId("parser-controls", HTMLElement), this.panel, (move) => {
      this.move(move);
    });
    this.slider.addEventListener("input", () => {
      this.moves = this.slider.valueAsNumber;
      this.refresh();
    });
  }

  leave(): void {
    this.controls.pause();
    this.editor.markToken(null);
  }

  private move(move: Move): void {
    const wanted = { start: 0, back: this.moves - 1, forward: this.moves + 1, end: this.totalMoves }[move];
    this.moves = Math.max(0, Math.min(wanted, this.totalMoves));
    this.refresh();
  }

  private show(state: ParserState): void {
    this.controls.update(state.moves === 0, state.moves === state.totalMoves);
    this.slider.max = String(state.totalMoves);
    this.slider.value = String(this.moves);
    byId("parser-count", HTMLElement).textContent = `${state.moves} of ${state.totalMoves} moves`;
    this.editor.markToken(state.lookahead);

    const stack = byId("parser-stack", HTMLElement);
    stack.replaceChildren(html("li", { class: "bottom" }, state.hiddenEntries > 0 ? "…" : "start"));
    for (const [index, { symbol, state: number }] of state.stack.entries()) {
      const isInHandle = index >= state.stack.length - state.handleLength;
      stack.append(html("li", { class: isInHandle ? "handle" : "" }, symbol, html("sub", {}, String(number))));
    }
    stack.scrollLeft = stack.scrollWidth;

    const tokens = state.input.map((token) => html("li", {}, token));
    tokens[0]?.classList.add("lookahead");
    if (state.isInserted) {
      tokens[0]?.append(html("sub", {}, "inserted"));
    }
    byId("parser-input", HTMLElement).replaceChildren(...tokens);

    const move = byId("parser-move", HTMLElement);
    move.textContent = state.expected === null ? state.move : `error: expected one of  ${state.expected.join("  ")}`;
    move.className = state.expected === null ? "" : "failure";

    byId("parser-state", HTMLElement).textContent = `Items of state ${state.state}`;
    byId("parser-items", HTMLElement).replaceChildren(...state.items.map((item) => html("li", {}, item)));

    const forest = byId("forest", HTMLElement);
    const trees = state.stack.map((entry) => entry.tree);
    forest.replaceChildren(trees.length > 0 ? drawForest(trees, state.handleLength) : "Each shift adds a leaf here, and each reduction a node.");
    forest.scrollTo(forest.scrollWidth, forest.scrollHeight);
  }
}
