// The languages that the compiler was built with, and the one of the edited grammar.
import { html } from "./dom";
import type { LanguageInfo } from "./protocol";

export const USUAL_DIALECT = "cimple";
export const EDITED = "edited";

/** `null` until there is an edited grammar. */
let edited: LanguageInfo | null = null;

export function setEditedLanguage(language: LanguageInfo): void {
  edited = language;
}

export function isEdited(dialect: string): boolean {
  return dialect.startsWith(EDITED);
}

export function builtInLanguageOf(dialect: unknown): LanguageInfo | undefined {
  return LANGUAGES.find(({ name, years }) => name.toLowerCase() === dialect || years.some((year) => year === dialect));
}

export function languageOf(dialect: string): LanguageInfo | undefined {
  return isEdited(dialect) ? (edited ?? undefined) : builtInLanguageOf(dialect);
}

export function hasExtensionOf(language: LanguageInfo | undefined, file: string): boolean {
  return language?.extensions.some((extension) => file.toLowerCase().endsWith(`.${extension.toLowerCase()}`)) ?? false;
}

export function languageOfFile(file: string): LanguageInfo | undefined {
  return LANGUAGES.find((language) => hasExtensionOf(language, file));
}

/** For each language, one choice for all that it accepts and one for each edition. */
export function dialectChoices(): HTMLOptionElement[] {
  const choices = [];
  for (const { name, years } of LANGUAGES) {
    choices.push(html("option", { value: name.toLowerCase() }, name));
    choices.push(...years.map((year) => html("option", { value: year }, `${name} ${year}, strict`)));
  }
  if (edited !== null) {
    choices.push(html("option", { value: EDITED }, "Edited grammar"));
    choices.push(...edited.years.map((year) => html("option", { value: `${EDITED} ${year}` }, `Edited, ${year} strict`)));
  }
  return choices;
}
