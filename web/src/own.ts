// The Your code tab: runs assembly or quads that another compiler has written.
import { Compiler } from "./compiler";
import { byId, onClick } from "./dom";
import type { Settings } from "./protocol";
import { ResultView } from "./result";

const HINTS = {
  assembly: "Paste MIPS or RISC-V. It runs as it would in MARS or RARS.",
  quads: "Paste the .int file that your compiler writes for the program in the editor.",
};

export function setUpOwnCode(settings: () => Settings): void {
  const compiler = new Compiler();
  const result = new ResultView("own");
  const kind = byId("own-kind", HTMLSelectElement);
  const code = byId("own-code", HTMLTextAreaElement);
  const what = () => (kind.value === "quads" ? "quads" : "assembly");

  code.placeholder = HINTS[what()];
  kind.addEventListener("change", () => (code.placeholder = HINTS[what()]));

  async function run(): Promise<void> {
    compiler.stopIfSlow();
    result.show({ output: "", messages: "", summary: "Running…" });
    const input = byId("own-input", HTMLTextAreaElement).value;
    result.show(await compiler.ask({ kind: "run", settings: settings(), what: what(), code: code.value, input }));
  }
  onClick("own-run", () => void run());
}
