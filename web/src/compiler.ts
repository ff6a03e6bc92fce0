// The page's side of a worker. A worker that is stopped, or that crashes, is replaced by a new one.
import { byId } from "./dom";
import { isEdited } from "./languages";
import type { AnswerTo, Kind, Order, Reply } from "./orders";
import { unpackModule } from "./packing";
import type { Request } from "./protocol";

const STOPPED = "Stopped.";
const CRASHED = "The compiler has run out of memory or stack here. The command line has more of both.";

/** After this many milliseconds of work, the Stop button appears. */
const PATIENCE = 1500;

const workerAddress = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
/** The first worker starts while the compiler is being unpacked. */
const spareWorkers = [new Worker(workerAddress)];
const compiledModule = unpackModule(byId("packed-compiler", HTMLScriptElement));

const stopButton = byId("stop", HTMLButtonElement);
const slowCompilers = new Set<Compiler>();
stopButton.addEventListener("click", () => {
  for (const compiler of slowCompilers) {
    compiler.stop();
  }
});

export type LoadGrammar = Extract<Request, { kind: "loadGrammar" }>;

/** What a worker must be told before it can use the edited grammar. `null` if that has errors. */
let editedGrammar: Promise<LoadGrammar | null> = Promise.resolve(null);

export function useGrammar(grammar: Promise<LoadGrammar | null>): void {
  editedGrammar = grammar;
}

function needsEditedGrammar(request: Request): boolean {
  return "settings" in request ? isEdited(request.settings.dialect) : "dialect" in request && isEdited(request.dialect);
}

export class Compiler {
  private worker: Worker | null = null;
  private grammarInWorker: LoadGrammar | null = null;
  /** Ends the order in progress. */
  private settle: ((reply: Reply) => void) | null = null;
  private queue: Promise<unknown> = Promise.resolve();

  ask<R extends Request>(request: R): Promise<AnswerTo<R["kind"]>> {
    return this.enqueue<R["kind"]>(async () => {
      // A worker frees neither a run nor a grammar, so the next one gets a new worker.
      if (request.kind === "start" || request.kind === "loadGrammar") {
        this.dismissWorker();
      }
      if (needsEditedGrammar(request)) {
        await this.catchUpOnGrammar();
      }
      return this.send({ kind: "request", request });
    });
  }

  decode(bytes: Uint8Array): Promise<AnswerTo<"decode">> {
    return this.enqueue<"decode">(() => this.send({ kind: "decode", bytes }));
  }

  generate(lalrpop: WebAssembly.Module, grammar: string, isCanonical: boolean): Promise<AnswerTo<"generate">> {
    return this.enqueue<"generate">(() => this.send({ kind: "generate", lalrpop, grammar, isCanonical }));
  }

  /** Gives up the order in progress, if there is one. */
  stop(problem = STOPPED): void {
    if (this.settle !== null) {
      this.dismissWorker();
      this.settle({ kind: "problem", value: problem });
    }
  }

  /** The same, if that order has taken long. */
  stopIfSlow(): void {
    if (slowCompilers.has(this)) {
      this.stop();
    }
  }

  private async enqueue<Asked extends Kind>(task: () => Promise<Reply>): Promise<AnswerTo<Asked>> {
    const done = this.queue.then(task);
    this.queue = done;
    const reply = await done;
    if (reply.kind === "problem" || reply.kind === "crash") {
      return { problem: reply.kind === "problem" ? reply.value : CRASHED };
    }
    return reply.value as Awaited<AnswerTo<Asked>>;
  }

  private async catchUpOnGrammar(): Promise<void> {
    const grammar = await editedGrammar;
    if (grammar === this.grammarInWorker) {
      return;
    }
    this.dismissWorker();
    if (grammar !== null && (await this.send({ kind: "request", request: grammar })).kind === "loadGrammar") {
      this.grammarInWorker = grammar;
    }
  }

  private async send(order: Order): Promise<Reply> {
    const module = await compiledModule;
    this.worker ??= this.startWorker(module);
    this.worker.postMessage(order);
    const timer = setTimeout(() => {
      slowCompilers.add(this);
      stopButton.hidden = false;
    }, PATIENCE);
    const reply = await new Promise<Reply>((resolve) => (this.settle = resolve));
    this.settle = null;
    clearTimeout(timer);
    slowCompilers.delete(this);
    stopButton.hidden = slowCompilers.size === 0;
    return reply;
  }

  private dismissWorker(): void {
    this.worker?.terminate();
    this.worker = null;
    this.grammarInWorker = null;
  }

  private startWorker(module: WebAssembly.Module): Worker {
    const worker = spareWorkers.pop() ?? new Worker(workerAddress);
    worker.postMessage({ kind: "compiler", module } satisfies Order);
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (data.kind === "crash") {
        this.stop(CRASHED);
      } else {
        this.settle?.(data);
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
