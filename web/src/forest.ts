// Draws trees side by side, with their leaves in the order of the text.
import { drawing, shortened, svg } from "./dom";
import type { Tree } from "./protocol";

const CHARACTER = 7.3;
const PADDING = 6;
const GAP = 6;
const BOX = 20;
const LEVEL = 36;
const LONGEST_LABEL = 22;

/** A tree with its size worked out. A leaf's height is 0. */
interface Measured {
  tree: Tree;
  label: string;
  children: Measured[];
  width: number;
  height: number;
}

function boxWidth(label: string): number {
  return label.length * CHARACTER + 2 * PADDING;
}

function measure(tree: Tree): Measured {
  const label = shortened(tree.label, LONGEST_LABEL) + (tree.kind === "folded" ? " …" : "");
  const children = tree.children.map(measure);
  const width = Math.max(boxWidth(label) + GAP, totalWidth(children));
  return { tree, label, children, width, height: Math.max(0, ...children.map((child) => child.height + 1)) };
}

function totalWidth(trees: Measured[]): number {
  return trees.reduce((sum, tree) => sum + tree.width, 0);
}

/** The last `handleLength` trees are about to become the children of a new node. */
export function drawForest(trees: Tree[], handleLength: number, label: string): SVGSVGElement {
  const roots = trees.map(measure);
  const tallest = Math.max(0, ...roots.map((root) => root.height));
  const edges: SVGElement[] = [];
  const nodes: SVGElement[] = [];

  /** Draws a tree whose room starts at `left`, and returns where its root is. */
  function place(node: Measured, left: number, extraClass: string): { x: number; y: number } {
    const x = left + node.width / 2;
    const y = GAP + (tallest - node.height) * LEVEL;
    let next = x - totalWidth(node.children) / 2;
    for (const child of node.children) {
      const end = place(child, next, "");
      const bend = `C${x} ${y + LEVEL - 6} ${end.x} ${y + BOX + 2} ${end.x} ${y + LEVEL}`;
      edges.push(svg("path", { d: `M${x} ${y + BOX}${bend}V${end.y}` }));
      next += child.width;
    }
    const width = boxWidth(node.label);
    nodes.push(
      svg(
        "g",
        { class: `node ${node.tree.kind} ${extraClass}` },
        svg("rect", { x: x - width / 2, y, width, height: BOX, rx: node.tree.kind === "token" ? 3 : 10 }),
        svg("text", { x, y: y + 14 }, node.label),
      ),
    );
    return { x, y };
  }

  let left = GAP;
  for (const [index, root] of roots.entries()) {
    const isInHandle = index >= roots.length - handleLength;
    place(root, left, `${isInHandle ? "handle" : ""} ${index === roots.length - 1 ? "newest" : ""}`);
    left += root.width;
  }
  const forest = drawing(left + GAP, tallest * LEVEL + BOX + 2 * GAP, label, [...edges, ...nodes]);
  forest.classList.add("forest");
  return forest;
}
