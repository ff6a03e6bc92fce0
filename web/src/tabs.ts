// The row of tabs. The arrow keys move along it.
import { byId } from "./dom";
import { maximise } from "./layout";
import { preference, setPreference } from "./storage";

export interface Tab {
  enter(): void;
  leave(): void;
  /** The program, its options or the grammar have changed. */
  onChange(): void;
}

const NAMES = ["stages", "parser", "run", "grammar", "own"] as const;
export type TabName = (typeof NAMES)[number];

export class Tabs {
  current: TabName = "stages";

  constructor(private readonly tabs: Record<TabName, Tab>) {
    for (const [index, name] of NAMES.entries()) {
      const button = byId(`${name}-tab`, HTMLButtonElement);
      button.addEventListener("click", () => {
        this.show(name);
        // After a click, the arrow keys should step and not change the tab.
        byId(name, HTMLElement).focus({ preventScroll: true });
        // On a phone the tabs stand below the program.
        button.scrollIntoView({ block: "start" });
      });
      button.addEventListener("keydown", (event) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
        const next = step === undefined ? undefined : NAMES.at((index + step) % NAMES.length);
        if (next !== undefined) {
          this.show(next);
          byId(`${next}-tab`, HTMLElement).focus();
        }
      });
    }
  }

  /** Shows the tab that was shown last, with the same pane maximised. */
  restore(): void {
    const pane = preference("maximised");
    this.show(NAMES.find((name) => name === preference("tab")) ?? "stages");
    maximise(typeof pane === "string" && pane !== "" ? document.getElementById(pane) : null);
  }

  show(chosen: TabName): void {
    this.tabs[this.current].leave();
    this.current = chosen;
    for (const name of NAMES) {
      const button = byId(`${name}-tab`, HTMLButtonElement);
      button.setAttribute("aria-selected", String(name === chosen));
      button.tabIndex = name === chosen ? 0 : -1;
      byId(name, HTMLElement).hidden = name !== chosen;
    }
    maximise(null);
    setPreference("tab", chosen);
    this.tabs[chosen].enter();
  }

  onChange(): void {
    for (const name of NAMES) {
      this.tabs[name].onChange();
    }
  }
}
