// The Parser tab: the LR parse, one move at a time.
import { Compiler, oneAtATime } from "./compiler";
import { Controls, type Move } from "./controls";
import { byId, html, onClick, reveal, say } from "./dom";
import type { Editor } from "./editor";
import { drawForest } from "./forest";
import type { ParserState, Settings } from "./protocol";
import type { Tab } from "./tabs";
import { ZoomView } from "./zoom";

const MILLISECONDS_A_MOVE = 600;

export class ParserTab implements Tab {
  private readonly compiler = new Compiler();
  private readonly panel = byId("parser", HTMLElement);
  private readonly slider = byId("parser-position", HTMLInputElement);
  private readonly forest = new ZoomView(byId("forest", HTMLElement), "the forest");
  private readonly controls: Controls;
  private moves = 0;
  private totalMoves = 2 ** 31;
  private timer: number | null = null;

  private readonly refresh = oneAtATime(async () => {
    const state = await this.compiler.ask({ kind: "parse", settings: this.settings(), moves: this.moves });
    say(byId("parser-problem", HTMLElement), "problem" in state ? state.problem : "");
    this.panel.classList.toggle("stale", "problem" in state);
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
      this.setPlaying(false);
      this.move(move);
    });
    onClick("parser-play", () => {
      this.setPlaying(this.timer === null);
    });
    this.slider.addEventListener("input", () => {
      this.moves = this.slider.valueAsNumber;
      this.refresh();
    });
  }

  enter(): void {
    this.refresh();
  }

  leave(): void {
    this.setPlaying(false);
    this.editor.markSpot(null, "lookahead");
  }

  onChange(): void {
    this.totalMoves = 2 ** 31;
    if (!this.panel.hidden) {
      this.refresh();
    }
  }

  private setPlaying(isPlaying: boolean): void {
    window.clearInterval(this.timer ?? undefined);
    this.timer = isPlaying ? window.setInterval(() => { this.move("forward"); }, MILLISECONDS_A_MOVE) : null;
    byId("parser-play", HTMLElement).textContent = isPlaying ? "Pause" : "Play";
  }

  private move(move: Move): void {
    const wanted = { start: 0, back: this.moves - 1, forward: this.moves + 1, end: this.totalMoves }[move];
    this.moves = Math.max(0, Math.min(wanted, this.totalMoves));
    this.refresh();
  }

  private show(state: ParserState): void {
    const isAtEnd = state.moves === state.totalMoves;
    this.controls.update(state.moves === 0, isAtEnd);
    if (isAtEnd) {
      this.setPlaying(false);
    }
    this.slider.max = String(state.totalMoves);
    this.slider.value = String(this.moves);
    byId("parser-count", HTMLElement).textContent = `${state.moves} of ${state.totalMoves} moves`;
    this.editor.markSpot(state.lookahead, "lookahead");

    const stack = byId("parser-stack", HTMLElement);
    stack.replaceChildren(html("li", { class: "bottom" }, state.hiddenEntries > 0 ? "…" : "start"));
    for (const [index, { symbol, state: number }] of state.stack.entries()) {
      const isInHandle = index >= state.stack.length - state.handleLength;
      stack.append(html("li", { class: isInHandle ? "handle" : "" }, symbol, html("sub", {}, String(number))));
    }

    const tokens = state.input.map((token) => html("li", {}, token));
    tokens[0]?.classList.add("lookahead");
    if (state.isInserted) {
      tokens[0]?.append(html("sub", {}, "inserted"));
    }
    byId("parser-input", HTMLElement).replaceChildren(...tokens);

    const move = byId("parser-move", HTMLElement);
    move.textContent = state.action;
    move.className = state.isError ? "failure" : "";
    byId("parser-reason", HTMLElement).textContent = state.reason;

    byId("parser-state", HTMLElement).textContent = `Items of state ${state.state}`;
    const items = byId("parser-items", HTMLElement);
    items.replaceChildren(...state.items.map(({ text, isReason }) => html("li", { class: isReason ? "reason" : "" }, text)));
    reveal(items, items.querySelector(".reason"));

    const trees = state.stack.map((entry) => entry.tree);
    this.forest.show(drawForest(trees, state.handleLength, "The trees built so far"), ".newest");
  }
}
