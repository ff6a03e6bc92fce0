// Joins the editor, its options and the tabs.
import { setUpAppearance } from "./appearance";
import { Compiler, oneAtATime } from "./compiler";
import { byId, download, html, onClick, say } from "./dom";
import { Editor } from "./editor";
import { GrammarTab } from "./grammar";
import { setUpHelp } from "./help";
import { afterStoring, keepTextBox, setUpEarlierTexts } from "./kept";
import { EDITED, USUAL_DIALECT, hasExtensionOf, isEdited, languageOf, languageOfFile } from "./languages";
import { setUpLayout } from "./layout";
import { MessageList } from "./messages";
import { builtInDialect, onOptionChange, options, setDialect, setOptions } from "./options";
import { OwnTab } from "./own";
import { ParserTab } from "./parser";
import type { Settings } from "./protocol";
import { setUpRunTab } from "./run";
import { fromLink, toLink } from "./share";
import { Stages } from "./stages";
import { type Earlier, settingsOf, storeEdit, storeOptions, stored, storedProgram } from "./storage";
import { Tabs } from "./tabs";

const FIRST_EXAMPLE = "frames.ci";
const LARGEST_FILE = 2_000_000;
const UNDO = "Your own text is still stored: Undo (Ctrl+Z) in the editor brings it back.";

const notice = byId("notice", HTMLElement);

function settings(): Settings {
  return { text: editor.text, ...options() };
}

/** The grammar's own record says whether it is in use, so the program's names a built-in language. */
function optionsToStore(): object {
  return { ...options(), dialect: builtInDialect() };
}

// ---- Keeping everything up to date ----

const compiler = new Compiler();
/** Counts the changes, so that an answer about an older text is not shown. */
let revision = 0;
let programName = "program";

const analyze = oneAtATime(async () => {
  const asked = revision;
  const analysis = await compiler.ask({ kind: "analyze", settings: settings(), stages: tabs.current === "stages" ? stages.wanted : [] });
  if (asked !== revision) {
    return;
  }
  if ("problem" in analysis) {
    messages.showProblem(analysis.problem);
    stages.show(stages.wanted.map(() => ({ kind: "problem", value: analysis.problem })));
    return;
  }
  programName = analysis.name ?? "program";
  editor.showAnalysis(analysis);
  messages.showAndUnderline(analysis.messages);
  stages.show(analysis.stages);
  document.dispatchEvent(new Event("analyzed"));
});

function reanalyze(): void {
  revision++;
  compiler.stopIfSlow();
  analyze();
}

function onEdit(before: string): void {
  afterStoring(storeEdit("program", before, editor.text, optionsToStore()));
  grammarTab.storeChoice();
  leaveLink();
  tabs.onChange();
}

/** The address no longer stands for what the page shows. */
function leaveLink(): void {
  if (location.hash !== "") {
    history.replaceState(null, "", location.pathname + location.search);
  }
}

// ---- Getting programs in and out ----

function showProgram(text: string): void {
  editor.replaceText(text);
  offerInput(text);
}

/** Our examples state their input in a comment. */
function offerInput(text: string): void {
  byId("input", HTMLTextAreaElement).value = /Input: ([-\d ]*)/.exec(text)?.[1] ?? "";
}

function openProgram(name: string, text: string): void {
  const language = languageOfFile(name);
  if (language !== undefined && !hasExtensionOf(languageOf(options().dialect), name)) {
    setDialect(language.name.toLowerCase());
  }
  showProgram(text);
  leaveLink();
  tabs.onChange();
  say(notice, `Opened ${name}. ${storedProgram() === null ? "" : UNDO}`);
}

function onNewGrammar(program?: string): void {
  if (program !== undefined) {
    showProgram(program);
    say(notice, `The program is now that of the experiment. ${storedProgram() === null ? "" : UNDO}`);
  }
  leaveLink();
  tabs.onChange();
}

function openGrammar(text: string): void {
  grammarTab.use(text, EDITED);
  tabs.show("grammar");
  onNewGrammar();
}

function restore({ field, text, dialect }: Earlier): void {
  if (field === "program") {
    setOptions(settingsOf(text, dialect, options().target, options().optimize));
    editor.replaceText(text);
    leaveLink();
  } else if (field === "grammar") {
    openGrammar(text);
  } else if (field === "own-code") {
    ownTab.open(text);
    tabs.show("own");
  } else {
    byId(field, HTMLTextAreaElement).value = text;
    tabs.show(field === "input" ? "run" : "own");
  }
  tabs.onChange();
}

async function openFile(file: File): Promise<void> {
  const tooLarge = { problem: "it is over the page's limit of 2 MB" };
  const text = file.size > LARGEST_FILE ? tooLarge : await compiler.decode(new Uint8Array(await file.arrayBuffer()));
  const isOutput = /\.(asm|s|int)$/i.test(file.name);
  const isSource = languageOfFile(file.name) !== undefined || hasExtensionOf(languageOf(options().dialect), file.name);
  if (typeof text !== "string") {
    say(notice, `Cannot open ${file.name}: ${text.problem}.`);
  } else if (/\.lalrpop$/i.test(file.name)) {
    openGrammar(text);
    say(notice, `Opened ${file.name} as the grammar.`);
  } else if (isOutput || (tabs.current === "own" && !isSource)) {
    ownTab.open(text, file.name);
    tabs.show("own");
    say(notice, `Opened ${file.name} as your compiler's code.`);
  } else {
    openProgram(file.name, text);
  }
}

async function openLink(): Promise<void> {
  const shared = await fromLink(location.hash.slice(1));
  if (shared === null) {
    return;
  }
  if ("problem" in shared) {
    say(notice, shared.problem);
    return;
  }
  const { settings, grammar } = shared;
  const replacesWork = storedProgram() !== null && settings.text !== editor.text;
  if (grammar !== null) {
    grammarTab.use(grammar, settings.dialect);
  }
  setOptions(settings);
  stages.followTarget(settings.target);
  showProgram(settings.text);
  tabs.onChange();
  const what = grammar === null ? "This is the program of the link." : "This is the program of the link, with its own grammar.";
  say(notice, replacesWork ? `${what} ${UNDO}` : grammar === null ? "" : what);
}

async function share(): Promise<void> {
  const grammar = isEdited(options().dialect) ? grammarTab.edited : null;
  history.replaceState(null, "", `#${await toLink({ settings: settings(), grammar })}`);
  const contents = grammar === null ? "this program" : "this program and its grammar";
  try {
    await navigator.clipboard.writeText(location.href);
    say(notice, `A link with ${contents} is on the clipboard.`);
  } catch {
    say(notice, `The address bar now has a link with ${contents}.`);
  }
}

// ---- Starting ----

const first = storedProgram() ?? settingsOf(EXAMPLES[FIRST_EXAMPLE] ?? "", USUAL_DIALECT, "mips", false);
setOptions(first);
offerInput(first.text);
keepTextBox("input");
setUpLayout();
setUpAppearance();
setUpHelp();
setUpEarlierTexts(restore);

const editor = new Editor(byId("editor", HTMLElement), { label: "The program", text: first.text, onEdit, hasBreakpoints: true });
const messages = new MessageList(byId("messages", HTMLElement), editor, "No errors, and no warnings.");
const stages = new Stages(first.target, () => programName, reanalyze);
const grammarTab = new GrammarTab(onNewGrammar);
const ownTab = new OwnTab(settings);
const tabs = new Tabs({
  // The analysis gives the editor its colours too, so it is made whichever tab is shown.
  stages: { enter: reanalyze, leave: reanalyze, onChange: reanalyze },
  parser: new ParserTab(editor, settings),
  run: setUpRunTab(editor, settings),
  grammar: grammarTab,
  own: ownTab,
});

const keptGrammar = stored("grammar");
if (keptGrammar !== null) {
  const { text, dialect } = keptGrammar;
  grammarTab.use(text, typeof dialect === "string" && isEdited(dialect) ? dialect : first.dialect);
}

onOptionChange(() => {
  stages.followTarget(options().target);
  storeOptions("program", editor.text, optionsToStore());
  grammarTab.storeChoice();
  tabs.onChange();
});

const examples = byId("examples", HTMLSelectElement);
examples.append(...Object.keys(EXAMPLES).map((name) => html("option", {}, name)));
examples.addEventListener("change", () => {
  openProgram(examples.value, EXAMPLES[examples.value] ?? "");
});

const chooser = byId("file", HTMLInputElement);
onClick("open", () => {
  chooser.click();
});
chooser.addEventListener("change", () => {
  const file = chooser.files?.[0];
  if (file !== undefined) {
    void openFile(file).finally(() => (chooser.value = ""));
  }
});
onClick("save", () => {
  download(`${programName}.${languageOf(options().dialect)?.extensions[0] ?? "txt"}`, editor.text);
});
onClick("share", () => void share());
addEventListener("hashchange", () => void openLink());

tabs.restore();
void openLink();
