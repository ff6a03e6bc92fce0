// Generated from src/classroom/page/protocol.rs, by `INSTA_UPDATE=always cargo test protocol`.

export type Request = { "kind": "analyze", settings: Settings, stages: Array<Stage>, } | { "kind": "parse", settings: Settings, moves: number, } | { "kind": "start", settings: Settings, own: OwnCode | null, } | { "kind": "move", motion: Motion, unit: Unit, input: string, breakpoints: Array<number>, } | { "kind": "compare", settings: Settings, own: OwnCode, input: string, } | { "kind": "explain", code: string, } | { "kind": "summarize", dialect: string, } | { "kind": "showGrammar", dialect: string, view: GrammarView, } | { "kind": "prepareGrammar", text: string, } | { "kind": "loadGrammar", text: string, run: Generated, };

export type Answer = { "kind": "analyze", "value": Analysis } | { "kind": "parse", "value": ParserState } | { "kind": "start", "value": Started } | { "kind": "move", "value": Moment } | { "kind": "compare", "value": Difference } | { "kind": "explain", "value": Explanation } | { "kind": "summarize", "value": Summary } | { "kind": "showGrammar", "value": ShownGrammar } | { "kind": "prepareGrammar", "value": Prepared } | { "kind": "loadGrammar", "value": Loaded } | { "kind": "problem", "value": string };

export type Settings = { text: string,
/**
 * A language's name in small letters, or a year. For the edited grammar, `edited` or `edited YEAR`.
 */
dialect: string, target: Isa, optimize: boolean, };

export type Isa = "mips" | "riscv";

export type Range = { from: number, to: number, };

export type Analysis = { name: string | null, colours: Array<[number, number, Colour]>, messages: Array<Message>, stages: Array<ShownStage>, };

export type Colour = "keyword" | "number" | "symbol" | "comment";

export type Message = { range: Range, line: number, isError: boolean, code: string, text: string,
/**
 * The help, and what is said of other places.
 */
notes: Array<string>, fix: Fix | null, };

export type Fix = { isCertain: boolean, edits: Array<Edit>, };

export type Edit = { from: number, to: number, insert: string, };

export type Stage = "tokens" | "tree" | "symbols" | "quads" | "graph" | "mips" | "riscv" | "c";

export type ShownStage = { "kind": "listing", "value": Listing } | { "kind": "graph", "value": Graph } | { "kind": "problem", "value": string };

export type Listing = { text: string,
/**
 * For each line of the text, its source line, or 0.
 */
lines: Array<number>, };

export type Graph = { routines: Array<RoutineGraph>,
/**
 * The whole of it as a file, to download.
 */
file: string, };

export type RoutineGraph = { name: string, width: number, height: number, blocks: Array<Block>, arrows: Array<Jump>, };

export type Block = { x: number, y: number, width: number, height: number, quads: Array<Label>, };

export type Jump = { path: string, answer: boolean | null, label: Label, };

export type Label = { x: number, y: number, text: string, line: number, };

export type ParserState = { moves: number, totalMoves: number, hiddenEntries: number, stack: Array<StackEntry>, input: Array<string>, isInserted: boolean, lookahead: Range, state: number, items: Array<ShownItem>, action: string,
/**
 * Why that is the action, in words.
 */
reason: string, isError: boolean,
/**
 * How many entries of the stack the action reduces.
 */
handleLength: number, };

export type StackEntry = { symbol: string, state: number, tree: Tree, };

export type ShownItem = { text: string, isReason: boolean, };

export type Tree = { label: string, kind: NodeKind, children: Array<Tree>, };

export type NodeKind = "token" | "inserted" | "nonterminal" | "folded";

export type OwnCode = { kind: CodeKind, text: string, };

export type CodeKind = "assembly" | "quads";

export type Started = {
/**
 * It is false if the other compiler's code has errors.
 */
canRun: boolean, messages: Array<Message>, quads: Listing | null, assembly: Listing | null, };

export type Unit = "instruction" | "quad" | "line";

export type Motion = "forward" | "back" | "run" | { "to": number };

export type Moment = {
/**
 * How many instructions or quads have been executed, now and at the most.
 */
position: number, furthest: number, isAtStart: boolean, status: Status, summary: string,
/**
 * What comes next: a line of the editor, of the quads and of the assembly, or 0.
 */
line: number, quad: number, row: number, output: string, messages: Array<Message>,
/**
 * For a run of quads, the variables.
 */
registers: Array<Register>, stack: Stack | null, };

export type Status = "paused" | "running" | "waiting" | "ended" | "failed";

export type Register = { name: string, value: string, hasChanged: boolean, };

export type Stack = { frames: Array<Frame>,
/**
 * How many frames are left out after the first.
 */
hiddenFrames: number, };

export type Frame = {
/**
 * `None` for the plain words of a stack whose frames are not the course's.
 */
name: string | null, level: number, base: number, length: number,
/**
 * Whether a call is still filling it in.
 */
isNext: boolean, slots: Array<Slot>, unshownSlots: number, };

export type Slot = { offset: number, address: number, name: string, value: string | null, hasChanged: boolean, pointer: Pointer | null, };

export type Pointer = { kind: PointerKind, to: number, };

export type PointerKind = "link" | "reference" | "result";

export type Difference = { summary: string,
/**
 * The lines that each ran from where the runs part.
 */
yours: Array<[number, string]>, ours: Array<string>,
/**
 * The line of the program that ours come from.
 */
line: number | null, };

export type Explanation = { text: string, example: string | null, };

export type Summary = { language: string,
/**
 * Each construct's name and form. A `$` starts a word that stands for a part.
 */
constructs: Array<[string, string]>, keywords: Array<string>, };

export type GrammarView = "source" | "productions" | "table" | "states" | "sets";

export type ShownGrammar = { "kind": "text", "value": string } | { "kind": "table", "value": ParseTable };

export type ParseTable = { terminals: Array<string>, nonterminals: Array<string>,
/**
 * For each state, its ACTION entries and then its GOTO entries.
 */
rows: Array<Array<string>>,
/**
 * By their numbers.
 */
rules: Array<string>, };

export type Prepared = { forLalrpop: string | null, messages: Array<Message>, };

export type Generated = { "kind": "accepted", code: string, report: string, } | { "kind": "refused", said: string, report: string, } | { "kind": "gaveUp" };

export type Loaded = { language: LanguageInfo | null, messages: Array<Message>,
/**
 * For a conflict, the trees of each of the two readings of its example.
 */
readings: Array<Array<Tree>>, };

export type LanguageInfo = { name: string, years: Array<string>, extensions: Array<string>, };
