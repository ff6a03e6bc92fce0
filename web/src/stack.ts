// Draws the stack: a box for each frame, with arrows for the slots that hold addresses.
import { drawing, pixelsPerUnit, reveal, shortened, svg } from "./dom";
import type { Frame, Slot, Stack } from "./protocol";

const WIDTH = 290;
const HEADING = 25;
const ROW = 21;
const GAP = 14;
/** The room between two arrows, and before the first. */
const LANE = 10;
const SHOULDER = 18;

type Side = "left" | "right";

interface Arrow {
  kind: string;
  side: Side;
  from: number;
  to: number;
  /** Whether its end is in a frame that is left out. */
  isLoose: boolean;
}

export class StackView {
  private stack: Stack = { frames: [], hiddenFrames: 0 };

  constructor(private readonly box: HTMLElement) {
    new ResizeObserver(() => { this.show(this.stack); }).observe(box);
  }

  show(stack: Stack): void {
    this.stack = stack;
    const room = this.box.clientHeight / pixelsPerUnit() - (stack.hiddenFrames > 0 ? ROW + GAP : 0);
    this.box.replaceChildren(drawStack({ ...stack, frames: folded(stack.frames, room) }));
    for (const part of [".frame.running", ".frame.next", ".slot.changed"]) {
      reveal(this.box, this.box.querySelector(part));
    }
  }
}

/**
 * Makes the frames fit in `room` with no smaller text. From the oldest on, each keeps only the slots
 * that have just changed, and those that the running frame or a changed slot points to.
 */
function folded(frames: Frame[], room: number): Frame[] {
  const running = frames.findLastIndex((frame) => !frame.isNext);
  const isOfInterest = (slot: Slot, index: number) => index >= running || slot.hasChanged;
  const pointing = frames.flatMap((frame, index) => frame.slots.filter((slot) => isOfInterest(slot, index)));
  const targets = new Set(pointing.map((slot) => slot.pointer?.to));
  const shown = [...frames];
  for (const [index, frame] of frames.entries()) {
    const height = shown.reduce((sum, one) => sum + frameHeight(one) + GAP, 0);
    if (height <= room || index >= running) {
      break;
    }
    const slots = frame.slots.filter((slot) => slot.hasChanged || targets.has(slot.address));
    shown[index] = { ...frame, slots, unshownSlots: frame.unshownSlots + frame.slots.length - slots.length };
  }
  return shown;
}

function drawStack({ frames, hiddenFrames }: Stack): SVGSVGElement {
  const boxes: SVGElement[] = [];
  /** The heights at which arrows start and end: those of slots, and those of headings. */
  const slotAt = new Map<number, number>();
  const headingAt = new Map<number, number>();
  let gapAt = 0;
  let y = 4;
  const running = frames.findLast((frame) => !frame.isNext);
  for (const [index, frame] of frames.entries()) {
    headingAt.set(frame.base, y + HEADING / 2);
    for (const [row, slot] of frame.slots.entries()) {
      slotAt.set(slot.address, y + HEADING + (row + 0.5) * ROW);
    }
    boxes.push(drawFrame(frame, y, frame === running));
    y += frameHeight(frame) + GAP;
    if (index === 0 && hiddenFrames > 0) {
      gapAt = y + ROW / 2;
      boxes.push(svg("text", { class: "gap", x: WIDTH / 2, y: y + 14 }, `⋮  ${hiddenFrames} more frames`));
      y += ROW + GAP;
    }
  }

  const arrows: Arrow[] = [];
  for (const { address, pointer: arrow } of frames.flatMap((frame) => frame.slots)) {
    if (arrow !== null) {
      const side = arrow.kind === "link" ? "left" : "right";
      const end = (side === "left" ? headingAt : slotAt).get(arrow.to);
      const isInGap = gapAt > 0 && arrow.to > (frames[1]?.base ?? 0) && arrow.to <= (frames[0]?.base ?? 0) - (frames[0]?.length ?? 0);
      if (end !== undefined || isInGap) {
        arrows.push({ kind: arrow.kind, side, from: slotAt.get(address) ?? 0, to: end ?? gapAt, isLoose: end === undefined });
      }
    }
  }
  const left = drawArrows(arrows, "left");
  const right = drawArrows(arrows, "right");
  const parts = svg("g", { transform: `translate(${left.width} 0)` }, ...boxes, ...left.paths, ...right.paths);
  return drawing(left.width + WIDTH + right.width, y, describe(frames), [parts]);
}

/** A frame that is folded up is only its heading. */
function hasRowForTheRest(frame: Frame): boolean {
  return frame.unshownSlots > 0 && frame.slots.length > 0;
}

function frameHeight(frame: Frame): number {
  return HEADING + ROW * (frame.slots.length + (hasRowForTheRest(frame) ? 1 : 0));
}

function drawFrame(frame: Frame, top: number, isRunning: boolean): SVGElement {
  const name = frame.name === null ? "words near sp" : shortened(frame.name, 17);
  const details = frame.isNext ? "being prepared" : `level ${frame.level}, ${frame.length} bytes`;
  const group = svg(
    "g",
    { class: `frame ${isRunning ? "running" : ""} ${frame.isNext ? "next" : ""}`, transform: `translate(0 ${top})` },
    svg("rect", { class: "body", width: WIDTH, height: frameHeight(frame), rx: 5 }),
    svg("rect", { class: "heading", width: WIDTH, height: HEADING, rx: 5 }),
    svg("text", { class: "title", x: 8, y: 17 }, name),
    svg("text", { class: "details", x: WIDTH - 8, y: 17 }, frame.name === null ? "" : details),
    ...frame.slots.map((slot, row) => drawSlot(slot, HEADING + row * ROW)),
  );
  if (hasRowForTheRest(frame)) {
    const y = HEADING + frame.slots.length * ROW + 15;
    group.append(svg("text", { class: "rest", x: 38, y }, `and ${frame.unshownSlots} more`));
  }
  group.append(svg("rect", { class: "outline", width: WIDTH, height: frameHeight(frame), rx: 5 }));
  return group;
}

function drawSlot(slot: Slot, top: number): SVGElement {
  return svg(
    "g",
    { class: `slot ${slot.hasChanged ? "changed" : ""} ${slot.pointer?.kind ?? ""}`, transform: `translate(0 ${top})` },
    svg("title", {}, `${slot.name} is at 0x${slot.address.toString(16)}`),
    svg("rect", { width: WIDTH, height: ROW }),
    svg("text", { class: "offset", x: 28, y: 15 }, String(slot.offset)),
    svg("text", { class: "name", x: 38, y: 15 }, shortened(slot.name, 15)),
    svg("text", { class: slot.value === null ? "value unset" : "value", x: WIDTH - 8, y: 15 }, shortened(slot.value ?? "?", 17)),
  );
}

/** Arrows to one place share a lane. Shorter ones take the inner lanes, so that few cross. */
function drawArrows(all: Arrow[], side: Side): { paths: SVGElement[]; width: number } {
  const arrows = all.filter((arrow) => arrow.side === side);
  const spans = new Map<number, number>();
  for (const { from, to } of arrows) {
    spans.set(to, Math.max(spans.get(to) ?? 0, from));
  }
  const placed: { top: number; bottom: number; lane: number }[] = [];
  for (const [top, bottom] of [...spans].sort((one, other) => one[1] - one[0] - (other[1] - other[0]))) {
    const beside = placed.filter((other) => other.top <= bottom && top <= other.bottom);
    placed.push({ top, bottom, lane: Math.max(-1, ...beside.map((other) => other.lane)) + 1 });
  }

  const edge = side === "left" ? 0 : WIDTH;
  const outward = side === "left" ? -1 : 1;
  const paths = arrows.map(({ kind, from, to, isLoose }) => {
    const lane = placed.find((span) => span.top === to)?.lane ?? 0;
    const x = edge + outward * (SHOULDER + lane * LANE);
    const corner = x - outward * 6;
    const route = `M${edge} ${from}H${corner}Q${x} ${from} ${x} ${from - 6}V${to + 6}Q${x} ${to} ${corner} ${to}H${edge + outward * 7}`;
    return svg(
      "g",
      { class: `arrow ${kind} ${isLoose ? "loose" : ""}` },
      svg("path", { d: route }),
      svg("circle", { cx: edge, cy: from, r: 3.2 }),
      svg("polygon", { points: `${edge + outward},${to} ${edge + outward * 10},${to - 4.5} ${edge + outward * 10},${to + 4.5}` }),
    );
  });
  return { paths, width: SHOULDER + LANE * Math.max(1, ...placed.map((span) => span.lane + 1)) };
}

/** For a screen reader. */
function describe(frames: Frame[]): string {
  const describeSlot = (slot: Slot) => `${slot.name} ${slot.value ?? "not set"}`;
  return frames.map((frame) => `Frame of ${frame.name ?? "the stack"}: ${frame.slots.map(describeSlot).join(", ")}.`).join(" ");
}
