// Links the lines of every view to the source: one colour for each source line, and one lit line.
import { type Extension, RangeSetBuilder, StateEffect } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

const BANDS = 6;

/** The source line that is pointed at, or 0. */
let litLine = 0;

/** `from` is the view in which the user is pointing. The others scroll to the line. */
type Follower = (line: number, from: unknown) => void;
const followers: Follower[] = [];

export function onPointing(follower: Follower): void {
  followers.push(follower);
}

export function pointAt(line: number, from: unknown): void {
  if (line !== litLine) {
    litLine = line;
    for (const follower of followers) {
      follower(line, from);
    }
  }
}

/** The classes of a row that comes from a source line. */
export function classesOf(line: number): string {
  if (line === 0) {
    return "";
  }
  return line === litLine ? `band-${line % BANDS} lit` : `band-${line % BANDS}`;
}

export interface Rows {
  /** The source line of a row. Rows count from 1. */
  lineOf(row: number): number;
  /** The row that runs next, or 0. */
  currentRow(): number;
}

export const redraw = StateEffect.define();

/** Colours the rows of a CodeMirror view, and lets the pointer and the cursor light them. */
export function linkedRows(rows: Rows): Extension {
  function decorate(view: EditorView): DecorationSet {
    const builder = new RangeSetBuilder<Decoration>();
    const doc = view.state.doc;
    for (let row = doc.lineAt(view.viewport.from).number; row <= doc.lineAt(view.viewport.to).number; row++) {
      const classes = classesOf(rows.lineOf(row)) + (row === rows.currentRow() ? " current" : "");
      if (classes !== "") {
        builder.add(doc.line(row).from, doc.line(row).from, Decoration.line({ class: classes }));
      }
    }
    return builder.finish();
  }
  function pointAtOffset(view: EditorView, offset: number): void {
    pointAt(rows.lineOf(view.state.doc.lineAt(offset).number), view);
  }

  const colouring = ViewPlugin.define(
    (view) => ({
      decorations: decorate(view),
      update(update: ViewUpdate) {
        this.decorations = decorate(update.view);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
  const pointing = EditorView.domEventHandlers({
    mousemove(event, view) {
      pointAtOffset(view, view.posAtCoords(event, false));
    },
    mouseleave(_, view) {
      pointAt(0, view);
    },
    keyup(_, view) {
      pointAtOffset(view, view.state.selection.main.head);
    },
  });
  return [colouring, pointing];
}

/** Scrolls only the view itself, and only if the row is out of sight. */
export function showRow(view: EditorView, row: number): void {
  if (row < 1 || row > view.state.doc.lines) {
    return;
  }
  const { top, bottom } = view.lineBlockAt(view.state.doc.line(row).from);
  const scroller = view.scrollDOM;
  if (top < scroller.scrollTop || bottom + 2 * view.defaultLineHeight > scroller.scrollTop + scroller.clientHeight) {
    scroller.scrollTop = top - scroller.clientHeight / 3;
  }
}
