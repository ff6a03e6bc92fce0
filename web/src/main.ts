// Joins the editor, its options and the tabs.
import { setUpAppearance } from "./appearance";
import { Compiler, oneAtATime } from "./compiler";
import { byId, download, html, onClick, say } from "./dom";
import { Editor } from "./editor";
import { afterStoring, keepTextBox, setUpEarlierTexts } from "./kept";
import { USUAL_DIALECT, dialectChoices, languageOf, languageOfFile } from "./languages";
import { showMessages, showProblem } from "./messages";
import { openOwnCode, setUpOwnCode } from "./own";
import { ParserTab } from "./parser";
import type { Fix, Settings } from "./protocol";
import { Stages } from "./stages";
import { RunTab } from "./stepper";
import { type Earlier, fromLink, settingsOf, storeEdit, storeOptions, storedProgram, toLink } from "./storage";
import { setUpTabs } from "./tabs";

const FIRST_EXAMPLE = "frames.ci";
const LARGEST_FILE = 2_000_000;
const UNDO = "Your own text is still stored: Undo (Ctrl+Z) in the editor brings it back.";

const dialect = byId("dialect", HTMLSelectElement);
const target = byId("target", HTMLSelectElement);
const optimize = byId("optimize", HTMLInputElement);
const notice = byId("notice", HTMLElement);

function settings(): Settings {
  return {
    text: editor.text,
    dialect: dialect.value,
    target: target.value as Settings["target"],
    optimize: optimize.checked,
  };
}

function setOptions(options: Settings): void {
  dialect.value = options.dialect;
  target.value = options.target;
  optimize.checked = options.optimize;
}

// ---- Keeping everything up to date ----

const compiler = new Compiler();
let panel = "stages";
/** Counts the changes, so that an answer about an older text is not shown. */
let revision = 0;

const analyze = oneAtATime(async () => {
  const asked = revision;
  const analysis = await compiler.ask({ kind: "analyze", settings: settings(), stages: panel === "stages" ? stages.wanted : [] });
  if (asked !== revision) {
    return;
  }
  if ("problem" in analysis) {
    showProblem(analysis.problem);
    stages.show(stages.wanted.map(() => analysis));
    return;
  }
  const apply = (fix: Fix) => {
    if (asked === revision) {
      editor.applyFix(fix);
    }
  };
  editor.show(analysis, apply);
  showMessages(analysis.messages, (message) => { editor.select(message); }, apply);
  stages.show(analysis.listings);
  document.dispatchEvent(new Event("analyzed"));
});

function refreshViews(): void {
  revision++;
  compiler.stopIfSlow();
  analyze();
}

function onEdit(before: string): void {
  afterStoring(storeEdit("program", before, editor.text, settings()));
  leaveLink();
  onChange();
}

/** The address no longer stands for what the page shows. */
function leaveLink(): void {
  if (location.hash !== "") {
    history.replaceState(null, "", location.pathname + location.search);
  }
}

function onChange(): void {
  refreshViews();
  runTab.forget();
  if (panel === "parser") {
    parserTab.refresh();
  } else if (panel === "run") {
    runTab.refresh();
  }
}

// ---- Getting programs in and out ----

function openProgram(name: string, text: string): void {
  const language = languageOfFile(name);
  if (language !== undefined && language !== languageOf(dialect.value)) {
    dialect.value = language.name.toLowerCase();
  }
  editor.replaceText(text);
  offerInput(text);
  leaveLink();
  onChange();
  say(notice, `Opened ${name}. ${storedProgram() === null ? "" : UNDO}`);
}

function restore({ field, text, dialect }: Earlier): void {
  if (field === "program") {
    setOptions(settingsOf(text, dialect, target.value, optimize.checked));
    editor.replaceText(text);
    leaveLink();
  } else {
    byId(field, HTMLTextAreaElement).value = text;
    showTab(field === "input" ? "run" : "own");
  }
  onChange();
}

function showTab(name: string): void {
  document.querySelector<HTMLElement>(`[role=tab][aria-controls=${name}]`)?.click();
}

/** Our examples state their input in a comment. */
function offerInput(text: string): void {
  byId("input", HTMLTextAreaElement).value = /Input: ([-\d ]*)/.exec(text)?.[1] ?? "";
}

async function openFile(file: File): Promise<void> {
  const tooLarge = { problem: "it is over the page's limit of 2 MB" };
  const text = file.size > LARGEST_FILE ? tooLarge : await compiler.decode(new Uint8Array(await file.arrayBuffer()));
  const isOutput = /\.(asm|s|int)$/i.test(file.name);
  const isSource = languageOfFile(file.name) !== undefined;
  if (typeof text !== "string") {
    say(notice, `Cannot open ${file.name}: ${text.problem}.`);
  } else if (isOutput || (panel === "own" && !isSource)) {
    openOwnCode(file.name, text);
    showTab("own");
    say(notice, `Opened ${file.name} as your compiler's code.`);
  } else {
    openProgram(file.name, text);
  }
}

function openLink(): void {
  const shared = fromLink(location.hash.slice(1));
  if (shared === null) {
    return;
  }
  if ("problem" in shared) {
    say(notice, shared.problem);
    return;
  }
  const replacesWork = storedProgram() !== null && shared.text !== editor.text;
  setOptions(shared);
  stages.followTarget(shared.target);
  editor.replaceText(shared.text);
  offerInput(shared.text);
  onChange();
  say(notice, replacesWork ? `This is the program of the link. ${UNDO}` : "");
}

async function share(): Promise<void> {
  history.replaceState(null, "", `#${toLink(settings())}`);
  try {
    await navigator.clipboard.writeText(location.href);
    say(notice, "A link with this program is on the clipboard.");
  } catch {
    say(notice, "The address bar now has a link with this program.");
  }
}

// ---- Starting ----

dialect.append(...dialectChoices());
const first = storedProgram() ?? { text: EXAMPLES[FIRST_EXAMPLE] ?? "", dialect: USUAL_DIALECT, target: "mips", optimize: false };
setOptions(first);
offerInput(first.text);
keepTextBox("input");
const editor = new Editor(byId("editor", HTMLElement), first.text, onEdit);
const stages = new Stages(first.target, refreshViews);
const parserTab = new ParserTab(editor, settings);
const runTab = new RunTab(editor, settings);
setUpOwnCode(settings);
setUpEarlierTexts(restore);
setUpAppearance();

setUpTabs((chosen) => {
  panel = chosen;
  parserTab.leave();
  runTab.leave();
  refreshViews();
  if (panel === "parser") {
    parserTab.refresh();
  } else if (panel === "run") {
    runTab.enter();
  }
});

for (const option of [dialect, target, optimize]) {
  option.addEventListener("change", () => {
    if (option === target) {
      stages.followTarget(settings().target);
    }
    storeOptions("program", editor.text, settings());
    onChange();
  });
}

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
  download(`program.${languageOf(dialect.value)?.extensions[0] ?? "txt"}`, editor.text);
});
onClick("share", () => void share());
addEventListener("hashchange", openLink);

openLink();
refreshViews();
