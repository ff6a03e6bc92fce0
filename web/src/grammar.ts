// The Grammar tab: the grammar file in an editor, and what LALRPOP has made of it.
import { Compiler, oneAtATime, useGrammar } from "./compiler";
import { byId, download, html, onClick, say } from "./dom";
import { Editor, coloursBy } from "./editor";
import { drawForest } from "./forest";
import { type Outcome, generate, giveUpIfSlow } from "./generator";
import { afterStoring } from "./kept";
import { EDITED, USUAL_DIALECT, isEdited, setEditedLanguage } from "./languages";
import { ListingView } from "./listing";
import { MessageList } from "./messages";
import { builtInDialect, options, setDialect } from "./options";
import type { GrammarView, Tree } from "./protocol";
import { storeEdit, storeOptions } from "./storage";
import { drawTable } from "./table";
import type { Tab } from "./tabs";
import { ZoomView } from "./zoom";

/** LALRPOP runs once the typing has paused for this many milliseconds. */
const PAUSE = 250;

const VIEWS: GrammarView[] = ["productions", "table", "states", "sets"];
const COLOURS = /(?<comment>\/\/.*)|(?<number>r?"(?:\\.|[^"\\])*")|(?<keyword>=>\??|\b(?:pub|match|else|grammar|use|let)\b)/g;

export class GrammarTab implements Tab {
  /** `null` until a grammar has been edited. */
  edited: string | null = null;
  private readonly compiler = new Compiler();
  private readonly panel = byId("grammar", HTMLElement);
  private readonly choice = byId("grammar-view", HTMLSelectElement);
  private readonly listing = new ListingView(byId("grammar-text", HTMLElement), "What LALRPOP has made");
  private readonly readings = [1, 2].map((number) => new ZoomView(byId(`reading-${number}`, HTMLElement), `reading ${number}`));
  private readonly editor: Editor;
  private readonly messages: MessageList;
  private outcome: Promise<Outcome | null> = Promise.resolve(null);

  private readonly refresh = oneAtATime(async () => {
    const { dialect } = options();
    byId("grammar-back", HTMLButtonElement).disabled = !isEdited(dialect);
    if (this.panel.hidden) {
      return;
    }
    await (isEdited(dialect) ? this.showOutcome() : this.showBuiltIn(dialect));
    await this.showView(options().dialect);
  });

  /** `onNewGrammar` is called when the other tabs must follow. It gets the program of an experiment. */
  constructor(private readonly onNewGrammar: (program?: string) => void) {
    this.editor = new Editor(byId("grammar-editor", HTMLElement), {
      label: "The grammar",
      text: "",
      hasBreakpoints: false,
      extensions: coloursBy(COLOURS),
      onEdit: (before) => {
        this.use(this.editor.text, isEdited(options().dialect) ? options().dialect : EDITED, PAUSE);
        this.store(before);
        onNewGrammar();
      },
    });
    this.messages = new MessageList(byId("grammar-messages", HTMLElement), this.editor, "No errors, and no conflicts.");
    this.choice.addEventListener("change", this.refresh);
    onClick("grammar-back", () => {
      setDialect(builtInDialect());
      this.storeChoice();
      onNewGrammar();
    });
    onClick("grammar-save", () => {
      download("mine.lalrpop", this.editor.text);
    });
    const menu = byId("experiments", HTMLSelectElement);
    menu.append(...EXPERIMENTS.map(({ title }) => html("option", {}, title)));
    menu.addEventListener("change", () => {
      void this.tryExperiment(menu.selectedIndex - 1);
      menu.selectedIndex = 0;
    });
  }

  /** Makes `text` the edited grammar, and chooses `dialect`. It stores nothing. */
  use(text: string, dialect: string, delay = 0): void {
    this.edited = text;
    giveUpIfSlow();
    const isLatest = () => this.outcome === outcome;
    const paused = Promise.all([this.outcome, new Promise((resolve) => setTimeout(resolve, delay))]);
    const outcome: Promise<Outcome | null> = paused.then(() => (isLatest() ? generate(text) : null));
    this.outcome = outcome;
    useGrammar(this.latestOutcome().then((latest) => latest?.request ?? null));
    void outcome.then((done) => {
      if (done !== null && !("problem" in done.loaded) && done.loaded.language !== null) {
        setEditedLanguage(done.loaded.language);
        setDialect(options().dialect);
      }
    });
    setDialect(dialect);
    if (isEdited(dialect) && this.editor.text !== text) {
      this.editor.replaceText(text);
    }
  }

  /** Stores whether the edited grammar is the one in use. */
  storeChoice(): void {
    storeOptions("grammar", this.edited ?? "", { dialect: options().dialect });
  }

  enter(): void {
    this.refresh();
  }

  leave(): void {
    // Nothing of it shows in another tab.
  }

  onChange(): void {
    this.refresh();
  }

  private store(before: string): void {
    afterStoring(storeEdit("grammar", before, this.editor.text, { dialect: options().dialect }));
  }

  /** It waits for as long as newer edits come. */
  private async latestOutcome(): Promise<Outcome | null> {
    for (;;) {
      const awaited = this.outcome;
      const outcome = await awaited;
      if (awaited === this.outcome) {
        return outcome;
      }
    }
  }

  private async tryExperiment(index: number): Promise<void> {
    const experiment = EXPERIMENTS[index];
    const original = await this.compiler.ask({ kind: "showGrammar", dialect: USUAL_DIALECT, view: "source" });
    if (experiment === undefined || "problem" in original || original.kind !== "text") {
      return;
    }
    const { old, replacement, program } = experiment;
    setDialect(USUAL_DIALECT);
    this.use(old === null ? replacement : original.value.replace(old, () => replacement), EDITED);
    this.store("");
    this.editor.select(old === null ? 0 : Math.max(0, original.value.indexOf(old)));
    this.onNewGrammar(program ?? undefined);
  }

  private async showBuiltIn(dialect: string): Promise<void> {
    const source = await this.compiler.ask({ kind: "showGrammar", dialect, view: "source" });
    // An edit may have been made meanwhile.
    if (!("problem" in source) && source.kind === "text" && options().dialect === dialect) {
      if (this.editor.text !== source.value) {
        this.editor.replaceText(source.value);
      }
      this.messages.showAndUnderline([]);
      this.showReadings([]);
    }
  }

  private async showOutcome(): Promise<void> {
    if (this.edited !== null && this.editor.text !== this.edited) {
      this.editor.replaceText(this.edited);
    }
    const working = byId("grammar-working", HTMLElement);
    say(working, "Generating…");
    const loaded = (await this.latestOutcome())?.loaded ?? { problem: "There is no edited grammar." };
    say(working, "");
    if ("problem" in loaded) {
      this.messages.showProblem(loaded.problem);
    } else {
      this.messages.showAndUnderline(loaded.messages);
    }
    this.showReadings("problem" in loaded ? [] : loaded.readings);
  }

  private showReadings(readings: Tree[][]): void {
    const hasBoth = readings.length >= 2;
    byId("conflict-pane", HTMLElement).hidden = !hasBoth;
    byId("grammar-made-pane", HTMLElement).hidden = hasBoth;
    for (const [index, view] of this.readings.entries()) {
      view.show(drawForest(readings[index] ?? [], 0, `Reading ${index + 1} of the example`));
    }
  }

  private async showView(dialect: string): Promise<void> {
    const view = VIEWS[this.choice.selectedIndex] ?? "productions";
    const shown = await this.compiler.ask({ kind: "showGrammar", dialect, view });
    const isTable = !("problem" in shown) && shown.kind === "table";
    byId("grammar-text", HTMLElement).hidden = isTable;
    const table = byId("grammar-table", HTMLElement);
    table.hidden = !isTable;
    table.replaceChildren(...(isTable ? drawTable(shown.value) : []));
    if (!isTable) {
      this.listing.show({ text: "problem" in shown ? shown.problem : (shown.value as string), lines: [] });
    }
  }
}
