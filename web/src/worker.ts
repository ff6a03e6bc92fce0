// Runs the compiler and LALRPOP, away from the page's own thread.
import init, { Page, decode } from "../generated/cimple_wasm.js";
import { runLalrpop } from "./lalrpop";
import type { Order, Reply } from "./orders";
import type { Answer } from "./protocol";

let page: Promise<Page> | null = null;

function decodeFile(bytes: Uint8Array): Reply {
  try {
    return { kind: "decode", value: decode(bytes) };
  } catch (error) {
    return { kind: "problem", value: error instanceof Error ? error.message : String(error) };
  }
}

async function obey(order: Exclude<Order, { kind: "compiler" }>): Promise<Reply> {
  const compiler = await page;
  switch (order.kind) {
    case "decode":
      return decodeFile(order.bytes);
    case "generate":
      return { kind: "generate", value: await runLalrpop(order.lalrpop, order.grammar, order.isCanonical) };
    case "request":
      return JSON.parse(compiler?.answer(JSON.stringify(order.request)) ?? "") as Answer;
  }
}

addEventListener("message", ({ data }: MessageEvent<Order>) => {
  if (data.kind === "compiler") {
    page = init({ module_or_path: data.module }).then(() => new Page());
    return;
  }
  void obey(data)
    .catch((): Reply => ({ kind: "crash" }))
    .then((reply) => {
      postMessage(reply);
    });
});
