// What is posted to a worker, and what it posts back.
import type { Answer, Generated, Request } from "./protocol";

export type Order =
  | { kind: "compiler"; module: WebAssembly.Module }
  | { kind: "request"; request: Request }
  | { kind: "decode"; bytes: Uint8Array }
  | { kind: "generate"; lalrpop: WebAssembly.Module; grammar: string; isCanonical: boolean };

export type Reply = Answer | { kind: "decode"; value: string } | { kind: "generate"; value: Generated } | { kind: "crash" };

/** Stands in for any answer that could not be given. */
export interface Problem {
  problem: string;
}

type Values = { [One in Exclude<Reply, { kind: "crash" | "problem" }> as One["kind"]]: One["value"] };

export type Kind = keyof Values;
export type AnswerTo<Asked extends Kind> = Values[Asked] | Problem;
