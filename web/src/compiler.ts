// The page's side of a worker. A worker that is stopped, or that crashes, is replaced by a new one.
import { byId } from "./dom";
import type { Answers, Order, Problem, Reply, Request } from "./protocol";

const STOPPED = "Stopped.";
const CRASHED = "The compiler has run out of memory or stack here. The command line has more of both.";

/** After this many milliseconds of work, the Stop button appears. */
const PATIENCE = 300;

async function unpackCompiler(): Promise<WebAssembly.Module> {
  const packed = Uint8Array.from(atob(PACKED_COMPILER), (c) => c.charCodeAt(0));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiledModule = unpackCompiler();
const workerAddress = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

const stopButton = byId("stop", HTMLButtonElement);
const slowCompilers = new Set<Compiler>();
stopButton.addEventListener("click", () => {
  for (const compiler of slowCompilers) {
    compiler.stop();
  }
});

export class Compiler {
  private worker: Worker | null = null;
  /** Ends the order in progress. */
  private settle: ((result: unknown) => void) | null = null;
  private queue: Promise<unknown> = Promise.resolve();

  ask<R extends Request>(request: R): Promise<Answers[R["kind"]] | Problem> {
    return this.enqueue({ request }) as Promise<Answers[R["kind"]] | Problem>;
  }

  decode(bytes: Uint8Array): Promise<string | Problem> {
    return this.enqueue({ bytes }) as Promise<string | Problem>;
  }

  /** Gives up the order in progress, if there is one. */
  stop(problem = STOPPED): void {
    if (this.settle !== null) {
      this.worker?.terminate();
      this.worker = null;
      this.settle({ problem });
    }
  }

  /** The same, if that order has taken long. */
  stopIfSlow(): void {
    if (slowCompilers.has(this)) {
      this.stop();
    }
  }

  private enqueue(order: Order): Promise<unknown> {
    this.queue = this.queue.then(() => this.send(order));
    return this.queue;
  }

  private async send(order: Order): Promise<unknown> {
    const module = await compiledModule;
    this.worker ??= this.startWorker(module);
    this.worker.postMessage(order);
    const timer = setTimeout(() => {
      slowCompilers.add(this);
      stopButton.hidden = false;
    }, PATIENCE);
    const result = await new Promise((resolve) => (this.settle = resolve));
    this.settle = null;
    clearTimeout(timer);
    slowCompilers.delete(this);
    stopButton.hidden = slowCompilers.size === 0;
    return result;
  }

  private startWorker(module: WebAssembly.Module): Worker {
    const worker = new Worker(workerAddress);
    worker.postMessage({ module } satisfies Order);
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if ("crash" in data) {
        this.stop(CRASHED);
      } else {
        this.settle?.("answer" in data ? data.answer : { problem: data.refusal });
      }
    });
    worker.addEventListener("error", () => {
      this.stop(CRASHED);
    });
    return worker;
  }
}

/** Wraps a task so that calls during a run of it lead to just one more run, when that one ends. */
export function oneAtATime(task: () => Promise<void>): () => void {
  let isRunning = false;
  let isWanted = false;
  async function runWhileWanted(): Promise<void> {
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await task();
      }
    } finally {
      isRunning = false;
    }
  }
  return () => {
    isWanted = true;
    if (!isRunning) {
      void runWhileWanted();
    }
  };
}
