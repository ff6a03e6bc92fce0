// What the page asks of the compiler, and what it answers. `src/classroom/page/` is the other side.

export const TARGETS = ["mips", "riscv"] as const;

export interface Settings {
  text: string;
  /** A language's name in small letters, or a year. */
  dialect: string;
  target: (typeof TARGETS)[number];
  optimize: boolean;
}

export type Stage = "tokens" | "tree" | "symbols" | "quads" | "graph" | "mips" | "riscv" | "c";
export type Unit = "line" | "quad" | "instruction";
export type Direction = "forward" | "back" | "stay";

export type Request = { settings: Settings } & (
  | { kind: "analyze"; stages: Stage[] }
  | { kind: "parse"; moves: number }
  | { kind: "step"; position: number; direction: Direction; unit: Unit; input: string }
  | { kind: "run"; what: "program" | "assembly" | "quads"; code: string; input: string }
);

export interface Answers {
  analyze: Analysis;
  parse: ParserState;
  step: RunState;
  run: RunResult;
}

/** Stands in for any answer that could not be given. */
export interface Problem {
  problem: string;
}

export interface Range {
  from: number;
  to: number;
}

export interface Analysis {
  colours: [from: number, to: number, kind: string][];
  messages: Message[];
  listings: (Listing | Problem)[];
}

export interface Message extends Range {
  line: number;
  severity: "error" | "warning";
  code: string;
  message: string;
  help: string | null;
  fixes: Fix[];
}

export interface Fix {
  certainty: "certain" | "possible";
  edits: (Range & { insert: string })[];
}

/** For each line of `text`, `lines` has its source line, or 0. A graph has one for each quad. */
export interface Listing {
  text: string;
  lines: number[];
}

export interface Tree {
  label: string;
  kind: "token" | "inserted" | "nonterminal" | "folded";
  children: Tree[];
}

export interface ParserState {
  moves: number;
  totalMoves: number;
  hiddenEntries: number;
  stack: { symbol: string; state: number; tree: Tree }[];
  input: string[];
  isInserted: boolean;
  lookahead: Range;
  state: number;
  items: string[];
  move: string;
  /** How many entries of the stack the move reduces. */
  handleLength: number;
  expected: string[] | null;
}

export interface RunResult {
  output: string;
  messages: string;
  summary: string;
}

export interface RunState extends RunResult {
  position: number;
  isAtStart: boolean;
  hasEnded: boolean;
  /** What comes next: a line of the source, of the quads and of the assembly, or 0. */
  line: number;
  quad: number;
  row: number;
  quads: Listing;
  assembly: Listing;
  registers: { name: string; value: string; hasChanged: boolean }[];
  stack: Stack;
}

export interface Stack {
  frames: Frame[];
  /** How many frames are left out after the first. */
  hiddenFrames: number;
}

export interface Frame {
  /** It is empty for the plain words of the stack, under -O. */
  name: string;
  level: number;
  base: number;
  length: number;
  /** Whether a call is still filling it in. */
  isNext: boolean;
  slots: Slot[];
  unshownSlots: number;
}

export interface Slot {
  offset: number;
  address: number;
  name: string;
  value: string | null;
  hasChanged: boolean;
  arrow: { kind: "link" | "reference" | "result"; to: number } | null;
}

/** What is posted to a worker, and what it posts back. */
export type Order = { module: WebAssembly.Module } | { request: Request } | { bytes: Uint8Array };
export type Reply = { answer: unknown } | { refusal: string } | { crash: true };
