// Runs the compiler, away from the page's own thread.
import init, { answer, decode } from "../generated/cimple_wasm.js";
import type { Order, Reply } from "./protocol";

let ready: Promise<unknown> = Promise.resolve();

function decodeFile(bytes: Uint8Array): Reply {
  try {
    return { answer: decode(bytes) };
  } catch (error) {
    return { refusal: error instanceof Error ? error.message : String(error) };
  }
}

async function obey(order: Order): Promise<void> {
  if ("module" in order) {
    ready = init({ module_or_path: order.module });
    return;
  }
  let reply: Reply;
  try {
    await ready;
    reply = "bytes" in order ? decodeFile(order.bytes) : { answer: JSON.parse(answer(JSON.stringify(order.request))) };
  } catch {
    reply = { crash: true };
  }
  postMessage(reply);
}

addEventListener("message", (event: MessageEvent<Order>) => void obey(event.data));
