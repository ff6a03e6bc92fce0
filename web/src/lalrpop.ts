// Runs LALRPOP as the command line does, but on files that are kept in memory.
import { File, OpenFile, PreopenDirectory, WASI } from "@bjorn3/browser_wasi_shim";

import type { Generated } from "./protocol";

/** The shim copies a whole file at each write, and LALRPOP writes its report a word at a time. */
class GrowingFile extends File {
  private readonly decoder = new TextDecoder();
  text = "";

  constructor() {
    super([]);
  }

  open(): OpenFile {
    const opened = new OpenFile(this);
    opened.fd_write = (bytes) => {
      this.text += this.decoder.decode(bytes, { stream: true });
      return { ret: 0, nwritten: bytes.length };
    };
    return opened;
  }

  override path_open() {
    return { ret: 0, fd_obj: this.open() };
  }
}

export async function runLalrpop(module: WebAssembly.Module, grammar: string, isCanonical: boolean): Promise<Generated> {
  const said = new GrowingFile();
  const report = new GrowingFile();
  const files = new Map<string, File>([
    ["grammar.lalrpop", new File(new TextEncoder().encode(grammar))],
    ["grammar.report", report],
  ]);
  const descriptors = [new OpenFile(new File([])), said.open(), said.open(), new PreopenDirectory(".", files)];
  const environment = [`LALRPOP_LANE_TABLE=${isCanonical ? "disabled" : "enabled"}`];
  const wasi = new WASI(["lalrpop"], environment, descriptors, { debug: false });
  const instance = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: wasi.wasiImport });
  try {
    if (wasi.start(instance as Parameters<WASI["start"]>[0]) === 0) {
      return { kind: "accepted", code: new TextDecoder().decode(files.get("grammar.rs")?.data), report: report.text };
    }
  } catch {
    // A panic, or the end of the memory or of the stack.
    if (said.text.includes("memory allocation")) {
      return { kind: "gaveUp" };
    }
  }
  return { kind: "refused", said: said.text, report: report.text };
}
