// The options in the page's heading: the language, the target and -O.
import { byId, html } from "./dom";
import { USUAL_DIALECT, dialectChoices, isEdited } from "./languages";
import type { Settings } from "./protocol";

export type Options = Omit<Settings, "text">;

const dialect = byId("dialect", HTMLSelectElement);
const target = byId("target", HTMLSelectElement);
const optimize = byId("optimize", HTMLInputElement);

/** The built-in dialect that was chosen last. The edited grammar goes back to it. */
let builtIn = USUAL_DIALECT;

export function options(): Options {
  return { dialect: dialect.value, target: target.value === "riscv" ? "riscv" : "mips", optimize: optimize.checked };
}

export function builtInDialect(): string {
  return builtIn;
}

/** It also renews the menu, since the editions of an edited grammar come and go. */
export function setDialect(wanted: string): void {
  const choices = dialectChoices();
  if (!choices.some((choice) => choice.value === wanted)) {
    choices.push(html("option", { value: wanted }, "Edited grammar"));
  }
  dialect.replaceChildren(...choices);
  dialect.value = wanted;
  if (!isEdited(wanted)) {
    builtIn = wanted;
  }
}

export function setOptions(wanted: Options): void {
  setDialect(wanted.dialect);
  target.value = wanted.target;
  optimize.checked = wanted.optimize;
}

export function onOptionChange(action: () => void): void {
  dialect.addEventListener("change", () => {
    setDialect(dialect.value);
  });
  for (const option of [dialect, target, optimize]) {
    option.addEventListener("change", action);
  }
}
