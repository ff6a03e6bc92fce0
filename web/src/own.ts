// The Your code tab: runs assembly or quads that another compiler has written.
import { Compiler } from "./compiler";
import { byId, onClick } from "./dom";
import { keepTextBox } from "./kept";
import type { Settings } from "./protocol";
import { ResultView } from "./result";
import { storeOptions, stored } from "./storage";

const HINTS = {
  assembly: "Paste MIPS or RISC-V. It runs as it would in MARS or RARS.",
  quads: "Paste the .int file that your compiler writes for the program in the editor.",
};

const kind = byId("own-kind", HTMLSelectElement);
const code = byId("own-code", HTMLTextAreaElement);

function what(): "assembly" | "quads" {
  return kind.value === "quads" ? "quads" : "assembly";
}

export function openOwnCode(name: string, text: string): void {
  kind.value = name.toLowerCase().endsWith(".int") ? "quads" : "assembly";
  code.value = text;
}

export function setUpOwnCode(settings: () => Settings): void {
  const compiler = new Compiler();
  const result = new ResultView("own");

  kind.value = stored("own-code")?.kind === "quads" ? "quads" : "assembly";
  keepTextBox("own-code", () => ({ kind: what() }));
  keepTextBox("own-input");
  code.placeholder = HINTS[what()];
  kind.addEventListener("change", () => {
    code.placeholder = HINTS[what()];
    storeOptions("own-code", code.value, { kind: what() });
  });

  async function run(): Promise<void> {
    compiler.stopIfSlow();
    result.show({ output: "", messages: "", summary: "Running…" });
    const input = byId("own-input", HTMLTextAreaElement).value;
    result.show(await compiler.ask({ kind: "run", settings: settings(), what: what(), code: code.value, input }));
  }
  onClick("own-run", () => void run());
}
