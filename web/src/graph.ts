// The flow graph of one routine, as the compiler has laid it out, with its quads linked to the source.
import { drawing, html, svg } from "./dom";
import { classesOf, onPointing, pointAt } from "./links";
import type { Graph, Label, RoutineGraph } from "./protocol";
import { ZoomView } from "./zoom";

/** The layout leaves this much room above for the routine's name, which the menu shows here. */
const TITLE = 36;

/** Gives each graph's arrowhead an id of its own. */
let graphCount = 0;

export class GraphView {
  private readonly choice = html("select", { "aria-label": "Routine" });
  private readonly view: ZoomView;
  private readonly head = `head-${graphCount++}`;
  private routines: RoutineGraph[] = [];
  private quads: { text: SVGTextElement; line: number }[] = [];

  constructor(parent: HTMLElement) {
    const box = html("div", {});
    parent.append(html("div", { class: "bar" }, this.choice), box);
    this.view = new ZoomView(box, "the flow graph");
    this.choice.addEventListener("change", () => {
      this.draw();
    });
    onPointing((line, from) => {
      if (from !== this && parent.checkVisibility()) {
        this.goToLine(line);
      }
      this.colour();
    });
    box.addEventListener("mouseover", (event) => {
      pointAt(this.quads.find((quad) => quad.text === event.target)?.line ?? 0, this);
    });
  }

  /** It keeps to the routine that was shown. At first that is the main one, which comes last. */
  show({ routines }: Graph): void {
    const before = this.choice.selectedIndex;
    const name = this.routines[before]?.name;
    const index = routines[before]?.name === name ? before : routines.findIndex((routine) => routine.name === name);
    this.routines = routines;
    this.choice.replaceChildren(...routines.map((routine) => html("option", {}, routine.name)));
    this.choice.selectedIndex = index >= 0 ? index : routines.length - 1;
    this.draw();
  }

  private goToLine(line: number): void {
    const hasLine = ({ blocks }: RoutineGraph) => blocks.some((block) => block.quads.some((quad) => quad.line === line));
    const index = this.routines.findIndex(hasLine);
    if (index >= 0 && !this.quads.some((quad) => quad.line === line)) {
      this.choice.selectedIndex = index;
      this.draw();
    }
    const first = this.quads.find((quad) => quad.line === line);
    if (first !== undefined) {
      this.view.reveal(first.text);
    }
  }

  private draw(): void {
    const routine = this.routines[this.choice.selectedIndex];
    if (routine === undefined) {
      return;
    }
    const text = ({ x, y, text }: Label) => svg("text", { x, y }, text);
    const head = { id: this.head, markerWidth: 9, markerHeight: 7, refX: 9, refY: 3.5, orient: "auto" };
    const parts = svg("g", { transform: `translate(2 ${-TITLE})` }, svg("marker", head, svg("path", { d: "M0 0L9 3.5L0 7z" })));
    this.quads = [];
    for (const { x, y, width, height, quads } of routine.blocks) {
      const rows = quads.map((quad) => ({ text: text(quad), line: quad.line }));
      parts.append(svg("rect", { x, y, width, height, rx: 4 }), ...rows.map((row) => row.text));
      this.quads.push(...rows);
    }
    for (const { path, answer, label } of routine.arrows) {
      parts.append(svg("g", { class: `jump ${String(answer)}` }, svg("path", { d: path, "marker-end": `url(#${this.head})` }), text(label)));
    }
    this.colour();
    this.view.show(drawing(routine.width + 4, routine.height - TITLE, `The flow graph of ${routine.name}`, [parts]));
  }

  private colour(): void {
    for (const { text, line } of this.quads) {
      text.setAttribute("class", classesOf(line));
    }
  }
}
