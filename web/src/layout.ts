// Panes that can be resized and maximised. A `.split` holds panes, or other splits, in a row or a column.
import { html } from "./dom";
import { preference, setPreference } from "./storage";

/** No pane can be dragged smaller than this many pixels. */
const SMALLEST = 60;
const PIXELS_A_KEY = 24;

function partsOf(split: Element): HTMLElement[] {
  return [...split.querySelectorAll<HTMLElement>(":scope > :not(.divider)")];
}

function shareOf(part: HTMLElement): number {
  return Number(part.style.getPropertyValue("--share") || 1);
}

/** Moves the border before `after` by some pixels. */
function moveBorder(split: HTMLElement, after: HTMLElement, pixels: number): void {
  const visible = partsOf(split).filter((part) => !part.hidden);
  const before = visible[visible.indexOf(after) - 1];
  if (before === undefined) {
    return;
  }
  const size = (part: HTMLElement) => (split.classList.contains("row") ? part.offsetWidth : part.offsetHeight);
  const both = size(before) + size(after);
  const fraction = Math.max(SMALLEST, Math.min(size(before) + pixels, both - SMALLEST)) / both;
  const shares = shareOf(before) + shareOf(after);
  before.style.setProperty("--share", String(shares * fraction));
  after.style.setProperty("--share", String(shares * (1 - fraction)));
  after.previousElementSibling?.setAttribute("aria-valuenow", (100 * fraction).toFixed(0));
  setPreference(split.id, partsOf(split).map(shareOf));
}

function divider(split: HTMLElement, after: HTMLElement): HTMLElement {
  const isRow = split.classList.contains("row");
  const orientation = isRow ? "vertical" : "horizontal";
  const attributes = { role: "separator", "aria-orientation": orientation, "aria-label": "Resize", "aria-valuenow": 50 };
  const made = html("div", { class: "divider", tabindex: 0, ...attributes });
  made.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    made.setPointerCapture(event.pointerId);
  });
  made.addEventListener("pointermove", (event) => {
    if (made.hasPointerCapture(event.pointerId)) {
      const { x, y, width, height } = made.getBoundingClientRect();
      moveBorder(split, after, isRow ? event.clientX - x - width / 2 : event.clientY - y - height / 2);
    }
  });
  made.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (direction !== undefined) {
      event.preventDefault();
      moveBorder(split, after, direction * PIXELS_A_KEY);
    }
  });
  return made;
}

/** Puts a divider between each two parts. Call it again when the parts have changed. */
export function divide(split: HTMLElement): void {
  for (const old of split.querySelectorAll(":scope > .divider")) {
    old.remove();
  }
  const parts = partsOf(split);
  const kept = preference(split.id);
  const shares: unknown[] = Array.isArray(kept) && kept.length === parts.length ? kept : [];
  for (const [index, part] of parts.entries()) {
    const share = shares[index];
    part.style.setProperty("--share", String(typeof share === "number" && share > 0 ? share : (part.dataset.share ?? 1)));
    if (index > 0) {
      part.before(divider(split, part));
    }
  }
}

/** The style hides all that stands beside the maximised pane. With `null`, none is. */
export function maximise(pane: Element | null): void {
  for (const other of document.querySelectorAll(".pane")) {
    other.classList.toggle("maximised", other === pane);
    other.querySelector(".maximise")?.setAttribute("aria-pressed", String(other === pane));
  }
  setPreference("maximised", pane?.id ?? "");
}

export function maximiseButton(name: string): HTMLButtonElement {
  const button = html("button", { class: "icon maximise", "aria-label": `Maximise ${name}`, "aria-pressed": "false", title: "Maximise" }, "⤢");
  button.addEventListener("click", () => {
    maximise(button.closest(".pane:not(.maximised)"));
  });
  return button;
}

export function setUpLayout(): void {
  for (const split of document.querySelectorAll<HTMLElement>(".split")) {
    divide(split);
  }
  for (const heading of document.querySelectorAll(".pane > .heading")) {
    heading.append(maximiseButton(heading.querySelector("h2")?.textContent ?? "this pane"));
  }
}
