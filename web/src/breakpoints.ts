// An editor's line numbers. A click on one, or F9, sets or clears a breakpoint there.
import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { type EditorView, GutterMarker, gutterLineClass, keymap, lineNumbers } from "@codemirror/view";

class Breakpoint extends GutterMarker {
  override elementClass = "breakpoint";
}

/** Its value is the number of a line. */
const toggle = StateEffect.define<number>();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(old, change) {
    const doc = change.newDoc;
    const lines = new Set<number>();
    old.map(change.changes).between(0, doc.length, (from) => {
      lines.add(doc.lineAt(from).number);
    });
    for (const effect of change.effects) {
      if (effect.is(toggle) && !lines.delete(effect.value)) {
        lines.add(effect.value);
      }
    }
    return RangeSet.of([...lines].map((line) => new Breakpoint().range(doc.line(line).from)), true);
  },
  provide: (self) => gutterLineClass.from(self),
});

function toggleAt(view: EditorView, offset: number): boolean {
  view.dispatch({ effects: toggle.of(view.state.doc.lineAt(offset).number) });
  return true;
}

export function numbersWithBreakpoints(hasBreakpoints: boolean): Extension {
  if (!hasBreakpoints) {
    return lineNumbers();
  }
  return [
    breakpoints,
    lineNumbers({ domEventHandlers: { mousedown: (view, line) => toggleAt(view, line.from) } }),
    keymap.of([{ key: "F9", run: (view) => toggleAt(view, view.state.selection.main.head) }]),
  ];
}

export function breakpointLines(state: EditorState): number[] {
  const lines: number[] = [];
  state.field(breakpoints).between(0, state.doc.length, (from) => {
    lines.push(state.doc.lineAt(from).number);
  });
  return lines;
}
