// Makes and finds elements. Every string that is given as a child becomes text, never markup.

type Attributes = Record<string, string | number>;
type Child = Node | string;

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) {
    throw new Error(`the page has no ${type.name} called ${id}`);
  }
  return found;
}

function filled<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes, ...children: Child[]) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(tag: K, attributes: Attributes, ...children: Child[]) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A drawing's unit is a pixel at the usual size of text, and grows with the text. */
export function pixelsPerUnit(): number {
  return parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
}

export function drawing(width: number, height: number, label: string, parts: Child[]): SVGSVGElement {
  const size = { viewBox: `0 0 ${width} ${height}`, style: `width: ${width / 16}rem` };
  return svg("svg", { ...size, role: "img", "aria-label": label }, ...parts);
}

/** Scrolls `box`, and not the page, just far enough to show `part`. Of a larger part it shows the start. */
export function reveal(box: HTMLElement, part: Element | null): void {
  if (part === null) {
    return;
  }
  const MARGIN = 12;
  const distance = (start: number, end: number, boxStart: number, length: number) => {
    const past = Math.max(0, end + MARGIN - boxStart - length);
    return Math.min(past, start - MARGIN - boxStart);
  };
  const inner = part.getBoundingClientRect();
  const outer = box.getBoundingClientRect();
  box.scrollBy(distance(inner.left, inner.right, outer.left, box.clientWidth), distance(inner.top, inner.bottom, outer.top, box.clientHeight));
}

/** A message has its code between backticks. */
export function withCode(text: string): (string | HTMLElement)[] {
  return text.split("`").map((part, index) => (index % 2 === 0 ? part : html("code", {}, part)));
}

export function onClick(id: string, action: () => void): void {
  byId(id, HTMLButtonElement).addEventListener("click", action);
}

/** Shows a sentence in an element, or hides the element if there is none. */
export function say(element: HTMLElement, text: string): void {
  element.textContent = text;
  element.hidden = text === "";
}

export function download(name: string, text: string): void {
  const address = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href: address, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(address);
  }, 60_000);
}

export function shortened(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most - 1)}…`;
}
