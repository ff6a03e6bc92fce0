// The source's editor. Its colours and its messages come from the compiler.
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";

import { linkedRows, onPointing, redraw, showRow } from "./links";
import type { Analysis, Fix, Message, Range } from "./protocol";

/** Marks that keep their places while the text is edited, until new ones come. */
function marks() {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, change) => change.effects.find((effect) => effect.is(replace))?.value ?? old.map(change.changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return { replace, field };
}

/** Marks a change that the page has made, and not the user. */
const byThePage = Annotation.define<boolean>();

export class Editor {
  private readonly view: EditorView;
  private readonly colours = marks();
  private readonly lookahead = marks();
  /** The lines that have something in the other views. */
  private linkedLines = new Set<number>();
  private currentLine = 0;

  /** After an edit by the user, `onEdit` gets the text as it was before. */
  constructor(parent: HTMLElement, text: string, onEdit: (before: string) => void) {
    this.view = new EditorView({
      parent,
      doc: text,
      extensions: [
        lineNumbers(),
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorState.tabSize.of(4),
        EditorView.contentAttributes.of({ "aria-label": "The program" }),
        this.colours.field,
        this.lookahead.field,
        linkedRows({ lineOf: (row) => (this.linkedLines.has(row) ? row : 0), currentRow: () => this.currentLine }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged && !update.transactions.some((change) => change.annotation(byThePage))) {
            onEdit(update.startState.doc.toString());
          }
        }),
      ],
    });
    onPointing((line, from) => {
      this.view.dispatch({ effects: redraw.of(null) });
      if (from !== this.view) {
        showRow(this.view, line);
      }
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** This is no edit, but Undo brings the old text back. */
  replaceText(text: string): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, selection: { anchor: 0 }, annotations: [isolateHistory.of("full"), byThePage.of(true)] });
  }

  /** The analysis is of the present text. */
  show({ colours, messages, listings }: Analysis, apply: (fix: Fix) => void): void {
    this.linkedLines = new Set(listings.flatMap((listing) => ("lines" in listing ? listing.lines : [])));
    const coloured = colours.map(([from, to, kind]) => Decoration.mark({ class: kind }).range(from, to));
    const diagnostics = messages.map((message) => underline(message, apply));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), {
      effects: this.colours.replace.of(Decoration.set(coloured)),
    });
  }

  applyFix(fix: Fix): void {
    this.view.dispatch({ changes: fix.edits, annotations: isolateHistory.of("full") });
    this.select(fix.edits[0] ?? { from: 0 });
  }

  select({ from }: Pick<Range, "from">): void {
    this.view.dispatch({ selection: { anchor: Math.min(from, this.view.state.doc.length) }, scrollIntoView: true });
    this.view.focus();
  }

  /** Marks the line that runs next, or with 0 none. */
  markLine(line: number): void {
    this.currentLine = line;
    this.view.dispatch({ effects: redraw.of(null) });
    showRow(this.view, line);
  }

  /** Marks the parser's next token, or with `null` none. */
  markToken(token: Range | null): void {
    const doc = this.view.state.doc;
    const isVisible = token !== null && token.from < token.to && token.to <= doc.length;
    const mark = isVisible ? [Decoration.mark({ class: "lookahead" }).range(token.from, token.to)] : [];
    this.view.dispatch({ effects: this.lookahead.replace.of(Decoration.set(mark)) });
    if (isVisible) {
      showRow(this.view, doc.lineAt(token.from).number);
    }
  }
}

export function fixLabel(fix: Fix): string {
  return fix.certainty === "certain" ? "Fix" : "Try a fix";
}

function underline({ from, to, severity, message, help, fixes }: Message, apply: (fix: Fix) => void): Diagnostic {
  const actions = fixes.map((fix) => ({
    name: fixLabel(fix),
    apply: () => {
      apply(fix);
    },
  }));
  return { from, to, severity, message: help === null ? message : `${message}\n${help}`, actions };
}
