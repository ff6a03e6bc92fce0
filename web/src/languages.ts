// The languages that the compiler was built with, and their editions.
import { html } from "./dom";

export const USUAL_DIALECT = "cimple";

type Language = (typeof LANGUAGES)[number];

export function languageOf(dialect: unknown): Language | undefined {
  return LANGUAGES.find(({ name, years }) => name.toLowerCase() === dialect || years.some((year) => year === dialect));
}

export function languageOfFile(name: string): Language | undefined {
  return LANGUAGES.find(({ extensions }) => extensions.some((extension) => name.toLowerCase().endsWith(`.${extension}`)));
}

/** For each language, one choice for all that it accepts and one for each edition. */
export function dialectChoices(): HTMLOptionElement[] {
  const choices = [];
  for (const { name, years } of LANGUAGES) {
    choices.push(html("option", { value: name.toLowerCase() }, name));
    choices.push(...years.map((year) => html("option", { value: year }, `${name} ${year}, strict`)));
  }
  return choices;
}
