// What a run has printed, and how it has ended.
import { byId, say } from "./dom";
import type { Problem, RunResult } from "./protocol";

export class ResultView {
  /** The elements' ids start with `prefix`. */
  constructor(private readonly prefix: string) {}

  show(result: RunResult | Problem): void {
    const { output, messages, summary } = "problem" in result ? { output: "", messages: "", summary: result.problem } : result;
    const printed = byId(`${this.prefix}-output`, HTMLElement);
    printed.textContent = output;
    printed.scrollTop = printed.scrollHeight;
    say(byId(`${this.prefix}-messages`, HTMLElement), messages);
    byId(`${this.prefix}-summary`, HTMLElement).textContent = summary;
  }
}
