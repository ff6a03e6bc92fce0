// An editor: for the program, for another compiler's code, or for the grammar.
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { Annotation, EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, MatchDecorator, ViewPlugin, type ViewUpdate, keymap } from "@codemirror/view";

import { breakpointLines, numbersWithBreakpoints } from "./breakpoints";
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

/** Colours what a pattern matches. The name of the group that has matched is the colour's class. */
export function coloursBy(regexp: RegExp): Extension {
  const classOf = (match: RegExpExecArray) => Object.keys(match.groups ?? {}).find((name) => match.groups?.[name] !== undefined);
  const decorator = new MatchDecorator({ regexp, decoration: (match) => Decoration.mark({ class: classOf(match) }) });
  return ViewPlugin.define(
    (view) => ({
      decorations: decorator.createDeco(view),
      update(update: ViewUpdate) {
        this.decorations = decorator.updateDeco(update, this.decorations);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
}

/** Marks a change that the page has made, and not the user. */
const byThePage = Annotation.define<boolean>();

interface Setup {
  label: string;
  text: string;
  /** After an edit by the user, it gets the text as it was before. */
  onEdit: (before: string) => void;
  hasBreakpoints: boolean;
  extensions?: Extension;
}

export class Editor {
  private readonly view: EditorView;
  private readonly colours = marks();
  private readonly spot = marks();
  /** The lines that have something in the other views. */
  private linkedLines = new Set<number>();
  private currentLine = 0;

  constructor(parent: HTMLElement, { label, text, onEdit, hasBreakpoints, extensions = [] }: Setup) {
    this.view = new EditorView({
      parent,
      doc: text,
      extensions: [
        extensions,
        numbersWithBreakpoints(hasBreakpoints),
        history(),
        search({ top: true }),
        bracketMatching(),
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, indentWithTab]),
        EditorState.tabSize.of(4),
        indentUnit.of("    "),
        EditorView.contentAttributes.of({ "aria-label": label, "aria-describedby": "way-out", tabindex: "0" }),
        this.colours.field,
        this.spot.field,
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
      if (from !== this.view && this.linkedLines.has(line)) {
        showRow(this.view, line);
      }
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get breakpoints(): number[] {
    return breakpointLines(this.view.state);
  }

  textOfLine(line: number): string {
    return line >= 1 && line <= this.view.state.doc.lines ? this.view.state.doc.line(line).text : "";
  }

  /** This is no edit, but Undo brings the old text back. */
  replaceText(text: string): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, selection: { anchor: 0 }, annotations: [isolateHistory.of("full"), byThePage.of(true)] });
  }

  /** The analysis is of the present text. */
  showAnalysis({ colours, stages }: Analysis): void {
    this.linkedLines = new Set();
    for (const stage of stages) {
      if (stage.kind === "listing") {
        stage.value.lines.forEach((line) => this.linkedLines.add(line));
      } else if (stage.kind === "graph") {
        const blocks = stage.value.routines.flatMap((routine) => routine.blocks);
        blocks.flatMap((block) => block.quads).forEach((quad) => this.linkedLines.add(quad.line));
      }
    }
    const coloured = colours.map(([from, to, kind]) => Decoration.mark({ class: kind }).range(from, to));
    this.view.dispatch({ effects: this.colours.replace.of(Decoration.set(coloured)) });
  }

  underline(messages: Message[], apply: (fix: Fix) => void): void {
    const inText = messages.filter((message) => message.range.to <= this.view.state.doc.length);
    this.view.dispatch(setDiagnostics(this.view.state, inText.map((message) => asDiagnostic(message, apply))));
  }

  applyFix(fix: Fix): void {
    this.view.dispatch({ changes: fix.edits, annotations: isolateHistory.of("full") });
    this.select(fix.edits[0]?.from ?? 0);
  }

  select(offset: number): void {
    const anchor = Math.min(offset, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  /** Marks the line that runs next, or with 0 none. */
  markLine(line: number): void {
    this.currentLine = line;
    this.view.dispatch({ effects: redraw.of(null) });
    showRow(this.view, line);
  }

  /** Marks the parser's next token or the place of a run's error, or with `null` nothing. */
  markSpot(range: Range | null, kind: "lookahead" | "fault"): void {
    const doc = this.view.state.doc;
    const isVisible = range !== null && range.from < range.to && range.to <= doc.length;
    const mark = isVisible ? [Decoration.mark({ class: kind }).range(range.from, range.to)] : [];
    this.view.dispatch({ effects: this.spot.replace.of(Decoration.set(mark)) });
    if (isVisible) {
      showRow(this.view, doc.lineAt(range.from).number);
    }
  }
}

export function fixLabel(fix: Fix): string {
  return fix.isCertain ? "Fix" : "Try a fix";
}

function asDiagnostic({ range, isError, text, notes, fix }: Message, apply: (fix: Fix) => void): Diagnostic {
  const actions = [];
  if (fix !== null) {
    actions.push({ name: fixLabel(fix), apply: () => { apply(fix); } });
  }
  return { ...range, severity: isError ? "error" : "warning", message: [text, ...notes].join("\n"), actions };
}
