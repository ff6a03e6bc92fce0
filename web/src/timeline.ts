// One run, with its controls: of the program, or of another compiler's code.
import { Compiler, oneAtATime } from "./compiler";
import { Controls, type Move } from "./controls";
import { byId, html, reveal, shortened } from "./dom";
import type { Editor } from "./editor";
import { appendToTextBox } from "./kept";
import type { Moment, Motion, OwnCode, Settings, Started, Unit } from "./protocol";
import { StackView } from "./stack";

/** What a tab adds to the timeline. */
export interface Host {
  /** It starts the ids of the tab's elements. */
  id: "run" | "own";
  input: "input" | "own-input";
  /** The one with the breakpoints and the line that runs next. */
  editor: Editor;
  settings(): Settings;
  own(): OwnCode | null;
  unit(): Unit;
  onStart(started: Started | null): void;
  onMoment(moment: Moment): void;
}

/** A key that is held down must not pile up steps faster than they are made. */
const MOST_WAITING = 20;

export class Timeline {
  private readonly compiler = new Compiler();
  private readonly panel: HTMLElement;
  private readonly slider: HTMLInputElement;
  private readonly controls: Controls;
  private readonly stack: StackView;
  /** Whether the code or its options have changed since the run was started. */
  private isStale = true;
  private canRun = false;
  private position = 0;
  /** What has been asked for since the latest answer. */
  private motions: (Motion | "stay")[] = [];
  private isRunning = false;
  /** What goes on once the program has the number that it is waiting for. */
  private interrupted: Motion = "forward";

  private readonly work = oneAtATime(async () => {
    while (!this.panel.hidden && (this.isStale || this.motions.length > 0 || this.isRunning)) {
      await (this.isStale ? this.start() : this.make(this.motions.shift() ?? "run"));
    }
  });

  constructor(private readonly host: Host) {
    this.panel = byId(host.id, HTMLElement);
    this.slider = byId(`${host.id}-position`, HTMLInputElement);
    this.stack = new StackView(this.part("stack"));
    this.controls = new Controls(this.part("controls"), this.panel, (move) => {
      this.move(move);
    });
    this.controls.nameEnd("Run");
    this.slider.addEventListener("input", () => {
      this.motions = [];
      this.setRunning(false);
      this.ask({ to: this.slider.valueAsNumber });
    });
    byId(host.input, HTMLTextAreaElement).addEventListener("input", () => {
      this.ask("stay");
    });
    this.part("ask").addEventListener("submit", (event) => {
      event.preventDefault();
      this.answer();
    });
  }

  /** The code or its options have changed, so it starts again. */
  restart(): void {
    this.isStale = true;
    this.motions = [];
    this.setRunning(false);
    this.compiler.stopIfSlow();
    this.work();
  }

  /** Shows the same point of the run again. */
  refresh(): void {
    this.ask("stay");
  }

  leave(): void {
    this.setRunning(false);
    this.motions = [];
    this.host.editor.markLine(0);
  }

  private part(name: string): HTMLElement {
    return byId(`${this.host.id}-${name}`, HTMLElement);
  }

  private move(move: Move): void {
    const wasRunning = this.isRunning;
    this.setRunning(move === "end" && !wasRunning);
    if (move !== "end") {
      this.ask(move === "start" ? { to: 0 } : move);
    } else if (wasRunning) {
      this.ask("stay");
    } else {
      this.work();
    }
  }

  private setRunning(isRunning: boolean): void {
    this.isRunning = isRunning;
    this.controls.nameEnd(isRunning ? "Stop" : "Run");
  }

  private ask(motion: Motion | "stay"): void {
    if (this.motions.length < MOST_WAITING) {
      this.motions.push(motion);
    }
    this.work();
  }

  private answer(): void {
    const box = byId(`${this.host.id}-number`, HTMLInputElement);
    if (box.value.trim() !== "") {
      appendToTextBox(this.host.input, box.value.trim());
      box.value = "";
      this.panel.focus({ preventScroll: true });
      this.move(this.interrupted === "run" ? "end" : "forward");
    }
  }

  private async start(): Promise<void> {
    this.isStale = false;
    const started = await this.compiler.ask({ kind: "start", settings: this.host.settings(), own: this.host.own() });
    this.canRun = !("problem" in started) && started.canRun;
    this.position = 0;
    this.host.onStart("problem" in started ? null : started);
    if (this.canRun) {
      this.motions.unshift({ to: 0 });
    } else {
      this.showProblem("problem" in started ? started.problem : "It has errors, so it cannot be run.");
    }
  }

  private async make(wanted: Motion | "stay"): Promise<void> {
    if (!this.canRun) {
      this.setRunning(false);
      return;
    }
    const motion = wanted === "stay" ? { to: this.position } : wanted;
    const input = byId(this.host.input, HTMLTextAreaElement).value;
    const breakpoints = this.host.editor.breakpoints;
    const moment = await this.compiler.ask({ kind: "move", motion, unit: this.host.unit(), input, breakpoints });
    if ("problem" in moment) {
      this.canRun = false;
      this.showProblem(moment.problem);
      return;
    }
    this.position = moment.position;
    if (motion === "run" && moment.status !== "running") {
      this.setRunning(false);
    }
    if (!this.isStale && !this.panel.hidden) {
      this.show(moment);
      if (moment.status === "waiting" && (motion === "run" || motion === "forward")) {
        this.interrupted = motion;
        this.motions = [];
        this.part("number").focus();
      }
    }
  }

  private showProblem(problem: string): void {
    this.panel.classList.add("stale");
    this.part("summary").textContent = problem;
    this.part("ask").hidden = true;
    this.controls.update(true, true);
    this.leave();
  }

  private show(moment: Moment): void {
    const { editor } = this.host;
    this.panel.classList.remove("stale");
    this.controls.update(moment.isAtStart, moment.status === "ended" || moment.status === "failed");
    this.slider.max = String(moment.furthest);
    if (this.motions.length === 0) {
      this.slider.value = String(moment.position);
    }
    editor.markLine(moment.status === "running" ? 0 : moment.line);
    const next = moment.line === 0 ? "" : `Next, line ${moment.line}: ${shortened(editor.textOfLine(moment.line).trim(), 70)}`;
    const summary = moment.summary === "" ? next : moment.summary;
    if (this.part("summary").textContent !== summary) {
      this.part("summary").textContent = summary;
    }
    this.part("ask").hidden = moment.status !== "waiting";
    this.host.onMoment(moment);

    const output = this.part("output");
    output.textContent = moment.output;
    output.scrollTop = output.scrollHeight;
    const registers = moment.registers.map(({ name, value, hasChanged }) => {
      const kind = hasChanged ? "changed" : value === "0" ? "idle" : "";
      return html("li", { class: kind }, html("span", {}, name), html("b", {}, value));
    });
    this.part("registers").replaceChildren(...registers);
    reveal(this.part("registers"), this.part("registers").querySelector(".changed"));
    if (moment.stack !== null) {
      this.stack.show(moment.stack);
    }
  }
}
