// A read-only text whose lines are linked to the source. Only the lines in sight are drawn.
import { standardKeymap } from "@codemirror/commands";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";

import { linkedRows, onPointing, redraw, showRow } from "./links";
import type { Listing } from "./protocol";

export class ListingView {
  private readonly view: EditorView;
  private listing: Listing = { text: "", lines: [] };
  private currentRow = 0;

  constructor(parent: HTMLElement, label: string) {
    this.view = new EditorView({
      parent,
      extensions: [
        EditorState.readOnly.of(true),
        EditorState.tabSize.of(4),
        search({ top: true }),
        keymap.of([...standardKeymap, ...searchKeymap]),
        EditorView.contentAttributes.of({ "aria-label": label, inputmode: "none", tabindex: "0" }),
        linkedRows({ lineOf: (row) => this.listing.lines[row - 1] ?? 0, currentRow: () => this.currentRow }),
      ],
    });
    onPointing((line, from) => {
      this.view.dispatch({ effects: redraw.of(null) });
      if (from !== this.view && line !== 0 && this.currentRow === 0) {
        showRow(this.view, this.listing.lines.indexOf(line) + 1);
      }
    });
  }

  show(listing: Listing, currentRow = 0): void {
    const changes = difference(this.listing.text, listing.text);
    this.listing = listing;
    this.currentRow = currentRow;
    this.view.dispatch({ changes, effects: redraw.of(null) });
    showRow(this.view, currentRow);
  }
}

/** One change that leaves out the common start and end, so that the view keeps its place. */
function difference(old: string, text: string) {
  const shorter = Math.min(old.length, text.length);
  let start = 0;
  while (start < shorter && old[start] === text[start]) {
    start++;
  }
  let end = 0;
  while (start + end < shorter && old[old.length - 1 - end] === text[text.length - 1 - end]) {
    end++;
  }
  return { from: start, to: old.length - end, insert: text.slice(start, text.length - end) };
}
