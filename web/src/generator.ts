// Makes a language of a grammar's text: runs LALRPOP on it, and has the compiler read what that writes.
import { Compiler, type LoadGrammar } from "./compiler";
import { byId } from "./dom";
import type { Problem } from "./orders";
import { unpackModule } from "./packing";
import type { Generated, Loaded } from "./protocol";

const MOST_MILLISECONDS = 10_000;

const compiler = new Compiler();
let lalrpop: Promise<WebAssembly.Module> | null = null;

/** LALRPOP stands at the end of the page and is unpacked on demand, so that it does not slow the start. */
async function unpackLalrpop(): Promise<WebAssembly.Module> {
  if (document.readyState === "loading") {
    await new Promise((resolve) => {
      document.addEventListener("DOMContentLoaded", resolve);
    });
  }
  return unpackModule(byId("packed-lalrpop", HTMLScriptElement));
}

async function runLalrpop(grammar: string, isCanonical: boolean): Promise<Generated> {
  const module = await (lalrpop ??= unpackLalrpop());
  const timer = setTimeout(() => {
    compiler.stop();
  }, MOST_MILLISECONDS);
  const run = await compiler.generate(module, grammar, isCanonical);
  clearTimeout(timer);
  return "problem" in run ? { kind: "gaveUp" } : run;
}

export interface Outcome {
  loaded: Loaded | Problem;
  /** What makes another worker load it too. `null` if it has errors. */
  request: LoadGrammar | null;
}

export async function generate(text: string): Promise<Outcome> {
  const prepared = await compiler.ask({ kind: "prepareGrammar", text });
  if ("problem" in prepared) {
    return { loaded: prepared, request: null };
  }
  if (prepared.forLalrpop === null) {
    return { loaded: { language: null, messages: prepared.messages, readings: [] }, request: null };
  }
  let run = await runLalrpop(prepared.forLalrpop, false);
  // The fast algorithm buries one real conflict under many false ones.
  if (run.kind === "refused" && run.report.includes("/reduce conflict")) {
    const canonical = await runLalrpop(prepared.forLalrpop, true);
    run = canonical.kind === "gaveUp" ? run : canonical;
  }
  const request: LoadGrammar = { kind: "loadGrammar", text, run };
  const loaded = await compiler.ask(request);
  return { loaded, request: "problem" in loaded || loaded.language === null ? null : request };
}

/** For when its grammar has been edited again. */
export function giveUpIfSlow(): void {
  compiler.stopIfSlow();
}
