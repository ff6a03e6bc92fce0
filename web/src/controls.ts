// The buttons that step through a parse or a run, and the keys that do the same.
import { html } from "./dom";

export type Move = "start" | "back" | "forward" | "end";

// A slide clicker sends PageUp and PageDown.
const BUTTONS: { move: Move; keys: string[]; symbol: string; label: string }[] = [
  { move: "start", keys: ["Home"], symbol: "⇤", label: "To the start" },
  { move: "back", keys: ["ArrowLeft", "PageUp"], symbol: "← Back", label: "Step back" },
  { move: "forward", keys: ["ArrowRight", "PageDown"], symbol: "Step →", label: "Step forward" },
  { move: "end", keys: ["End"], symbol: "⇥", label: "To the end" },
];

/** Whether the key has a meaning of its own where it was pressed. */
function isTaken({ target, key, altKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || altKey || ctrlKey || metaKey) {
    return true;
  }
  const isTyping = target.closest("input[type=text], textarea, .editor, dialog") !== null;
  return isTyping || (!key.startsWith("Page") && target.matches("select, [role=tab], [role=separator]"));
}

export class Controls {
  private readonly buttons = new Map<Move, HTMLButtonElement>();

  /** The keys work for as long as `panel` is shown. */
  constructor(parent: HTMLElement, panel: HTMLElement, onMove: (move: Move) => void) {
    for (const row of BUTTONS) {
      const title = `Keys: ${row.keys.join(", ").replace("Arrow", "")}`;
      const button = html("button", { "aria-label": row.label, title, class: row.move === "forward" ? "primary" : "" }, row.symbol);
      button.addEventListener("click", () => {
        onMove(row.move);
      });
      this.buttons.set(row.move, button);
    }
    parent.append(...this.buttons.values());
    document.addEventListener("keydown", (event) => {
      const row = BUTTONS.find(({ keys }) => keys.includes(event.key));
      if (row !== undefined && !panel.hidden && !isTaken(event)) {
        event.preventDefault();
        onMove(row.move);
      }
    });
  }

  /** For a run, the last button starts and stops it. */
  nameEnd(name: string): void {
    const button = this.buttons.get("end");
    button?.setAttribute("aria-label", name);
    button?.classList.add("play");
    if (button !== undefined && button.textContent !== name) {
      button.textContent = name;
    }
  }

  /** A button that is of no use is only dimmed, since a disabled one would lose the keyboard's focus. */
  update(isAtStart: boolean, isAtEnd: boolean): void {
    for (const [move, button] of this.buttons) {
      button.setAttribute("aria-disabled", String(move === "start" || move === "back" ? isAtStart : isAtEnd));
    }
  }
}
