// The flow graph, as the compiler draws it, with its quads linked to the source.
import { classesOf, onPointing, pointAt } from "./links";
import type { Listing } from "./protocol";

export class GraphView {
  private quads: { text: SVGTextElement; line: number }[] = [];

  constructor(private readonly parent: HTMLElement) {
    onPointing((line, from) => {
      this.colour();
      const first = this.quads.find((quad) => quad.line === line);
      if (from !== this && first !== undefined) {
        const place = first.text.getBoundingClientRect();
        const frame = parent.getBoundingClientRect();
        parent.scrollBy(place.left - frame.left - frame.width / 4, place.top - frame.top - frame.height / 3);
      }
    });
    parent.addEventListener("mouseover", (event) => {
      pointAt(this.quads.find((quad) => quad.text === event.target)?.line ?? 0, this);
    });
  }

  show({ text, lines }: Listing): void {
    const picture = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const width = Number(picture.getAttribute("width"));
    const height = Number(picture.getAttribute("height"));
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    picture.setAttribute("width", `${width / 16}rem`);
    picture.setAttribute("height", `${height / 16}rem`);
    this.quads = [];
    for (const row of picture.querySelectorAll("text")) {
      // A quad starts with its label.
      const line = lines[parseInt(row.textContent) - 1];
      if (line !== undefined) {
        this.quads.push({ text: row, line });
      }
    }
    this.colour();
    this.parent.replaceChildren(picture);
  }

  private colour(): void {
    for (const { text, line } of this.quads) {
      text.setAttribute("class", classesOf(line));
    }
  }
}
