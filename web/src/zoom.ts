// A box for a drawing, with buttons to zoom and to fit. Ctrl and the wheel zoom too.
import { html, pixelsPerUnit, reveal } from "./dom";

const FACTOR = 1.25;

/** Unless it is asked to, a drawing shrinks no further than this. The box scrolls instead. */
const READABLE = 0.75;

export class ZoomView {
  private readonly box: HTMLElement;
  private picture: SVGSVGElement | null = null;
  private zoom: number | "fit" | "readable" = "readable";
  /** Selects the part that must stay in sight. */
  private focus: string | null = null;

  /** `name` is as in "the forest". */
  constructor(parent: HTMLElement, name: string) {
    this.box = html("div", { class: "drawing", tabindex: 0, role: "group", "aria-label": name });
    const button = (symbol: string, label: string, action: () => void) => {
      const made = html("button", { "aria-label": label, title: label }, symbol);
      made.addEventListener("click", action);
      return made;
    };
    const buttons = [
      button("−", "Zoom out", () => { this.zoomBy(1 / FACTOR); }),
      button("+", "Zoom in", () => { this.zoomBy(FACTOR); }),
      button("Fit", `Fit ${name}`, () => {
        this.zoom = "fit";
        this.resize();
      }),
    ];
    parent.classList.add("zoom");
    parent.append(this.box, html("div", { class: "zoom-buttons" }, ...buttons));
    this.box.addEventListener("wheel", (event) => {
      if (event.ctrlKey) {
        event.preventDefault();
        this.zoomBy(event.deltaY < 0 ? FACTOR : 1 / FACTOR);
      }
    });
    new ResizeObserver(() => { this.resize(); }).observe(parent);
  }

  show(picture: SVGSVGElement, focus: string | null = null): void {
    this.picture = picture;
    this.focus = focus;
    this.box.replaceChildren(picture);
    this.resize();
  }

  reveal(part: Element): void {
    reveal(this.box, part);
  }

  private scale({ width, height }: DOMRect): number {
    // The margin leaves room for a scroll bar.
    const MARGIN = 18;
    const toWidth = (this.box.offsetWidth - MARGIN) / width / pixelsPerUnit();
    const toHeight = (this.box.offsetHeight - MARGIN) / height / pixelsPerUnit();
    if (this.zoom === "fit") {
      return Math.max(0.01, Math.min(toWidth, toHeight, 2));
    }
    return this.zoom === "readable" ? Math.max(READABLE, Math.min(toWidth, 1)) : this.zoom;
  }

  /** What is in the middle stays there. */
  private zoomBy(factor: number): void {
    const { box, picture } = this;
    if (picture === null) {
      return;
    }
    const x = (box.scrollLeft + box.clientWidth / 2) / box.scrollWidth;
    const y = (box.scrollTop + box.clientHeight / 2) / box.scrollHeight;
    this.zoom = Math.max(0.02, Math.min(this.scale(picture.viewBox.baseVal) * factor, 4));
    this.resize();
    box.scrollTo(x * box.scrollWidth - box.clientWidth / 2, y * box.scrollHeight - box.clientHeight / 2);
  }

  private resize(): void {
    if (this.picture === null) {
      return;
    }
    const size = this.picture.viewBox.baseVal;
    const scale = this.scale(size) * pixelsPerUnit();
    this.picture.style.width = `${size.width * scale}px`;
    this.picture.style.height = `${size.height * scale}px`;
    reveal(this.box, this.focus === null ? null : this.picture.querySelector(this.focus));
  }
}
