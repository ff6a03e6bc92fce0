// The Run tab: the program, by line, by quad or by instruction.
import { byId, say } from "./dom";
import type { Editor } from "./editor";
import { ListingView } from "./listing";
import { MessageList } from "./messages";
import type { Settings, Started, Unit } from "./protocol";
import type { Tab } from "./tabs";
import { Timeline } from "./timeline";

const UNITS: Unit[] = ["line", "quad", "instruction"];
const NOTE = "With -O, values live in registers and frames have no fixed layout. Turn it off to see the course's frames.";

export function setUpRunTab(editor: Editor, settings: () => Settings): Tab {
  const choice = byId("unit", HTMLSelectElement);
  const unit = () => UNITS[choice.selectedIndex] ?? "line";
  const code = new ListingView(byId("run-code", HTMLElement), "The code that runs");
  const errors = new MessageList(byId("run-messages", HTMLElement), editor);
  let listings: Started | null = null;

  const timeline = new Timeline({
    id: "run",
    input: "input",
    editor,
    settings,
    own: () => null,
    unit,
    onStart(started) {
      listings = started;
      errors.show([]);
      editor.markSpot(null, "fault");
      say(byId("run-note", HTMLElement), settings().optimize ? NOTE : "");
    },
    onMoment(moment) {
      errors.show(moment.messages);
      const [error] = moment.messages;
      if (error !== undefined) {
        editor.markLine(error.line);
      }
      editor.markSpot(error?.range ?? null, "fault");

      const showsAssembly = unit() === "instruction" || settings().optimize;
      byId("run-code-title", HTMLElement).textContent = showsAssembly ? "Instructions" : "Quads";
      byId("run-registers-pane", HTMLElement).hidden = !showsAssembly;
      const listing = showsAssembly ? listings?.assembly : listings?.quads;
      code.show(listing ?? { text: "", lines: [] }, showsAssembly ? moment.row : moment.quad);
    },
  });
  choice.addEventListener("change", () => {
    timeline.refresh();
  });
  return {
    enter: () => { timeline.refresh(); },
    leave() {
      timeline.leave();
      editor.markSpot(null, "fault");
    },
    onChange: () => { timeline.restart(); },
  };
}
