// The buttons that step through a parse or a run, and the keys that do the same.
import { html } from "./dom";

export type Move = "start" | "back" | "forward" | "end";

const BUTTONS: { move: Move; key: string; symbol: string; label: string }[] = [
  { move: "start", key: "Home", symbol: "⇤", label: "To the start" },
  { move: "back", key: "ArrowLeft", symbol: "← Back", label: "Step back" },
  { move: "forward", key: "ArrowRight", symbol: "Step →", label: "Step forward" },
  { move: "end", key: "End", symbol: "⇥", label: "To the end" },
];

const MILLISECONDS_A_STEP = 600;

export class Controls {
  private readonly buttons = new Map<Move, HTMLButtonElement>();
  private readonly play = html("button", { class: "play" }, "Play");
  private timer: number | null = null;

  /** The keys work anywhere in `panel`, except where they have a meaning of their own. */
  constructor(parent: HTMLElement, panel: HTMLElement, onMove: (move: Move) => void) {
    const move = (move: Move) => {
      this.pause();
      onMove(move);
    };
    for (const row of BUTTONS) {
      const title = `${row.label} (${row.key.replace("Arrow", "")} key)`;
      const kind = row.move === "forward" ? "primary" : "";
      const button = html("button", { "aria-label": row.label, title, class: kind }, row.symbol);
      button.addEventListener("click", () => {
        move(row.move);
      });
      this.buttons.set(row.move, button);
    }
    parent.append(...this.buttons.values(), this.play);
    this.play.addEventListener("click", () => {
      if (this.timer === null) {
        this.timer = window.setInterval(onMove, MILLISECONDS_A_STEP, "forward");
        this.play.textContent = "Pause";
      } else {
        this.pause();
      }
    });
    panel.addEventListener("keydown", (event) => {
      const row = BUTTONS.find(({ key }) => key === event.key);
      const isTyping = event.target instanceof Element && event.target.matches("input, textarea, select, .cm-content");
      if (row !== undefined && !isTyping && !event.altKey) {
        event.preventDefault();
        move(row.move);
      }
    });
  }

  pause(): void {
    window.clearInterval(this.timer ?? undefined);
    this.timer = null;
    this.play.textContent = "Play";
  }

  /** A button that is of no use is only dimmed, since a disabled one would lose the keyboard's focus. */
  update(isAtStart: boolean, isAtEnd: boolean): void {
    for (const [move, button] of this.buttons) {
      button.setAttribute("aria-disabled", String(move === "start" || move === "back" ? isAtStart : isAtEnd));
    }
    if (isAtEnd) {
      this.pause();
    }
  }
}
