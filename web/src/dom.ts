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

/** How far a drawing may shrink to fit its box. Past that, the box scrolls. */
const SMALLEST_SCALE = 0.7;

/** A drawing whose unit is a pixel at the usual size of text, and that grows with the text. */
export function drawing(width: number, height: number, label: string, parts: Child[]): SVGSVGElement {
  const size = { viewBox: `0 0 ${width} ${height}`, width: `${width / 16}rem`, height: `${height / 16}rem` };
  const style = `--least-width: ${(SMALLEST_SCALE * width) / 16}rem; --least-height: ${(SMALLEST_SCALE * height) / 16}rem`;
  return svg("svg", { ...size, style, role: "img", "aria-label": label }, ...parts);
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
